import "./running";
import "./looking";
import "./faults";
import "./editors";
