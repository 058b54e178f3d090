// One process, and so one browser, runs all the tests.

import "./cycles";
import "./editing";
import "./keeping";
import "./links";
import "./running";
