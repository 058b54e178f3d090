// Three inverters in a row, each driving four like it. The middle one's delay is "a gate delay".
module fanout (a, d);
  input a;
  output d;
  wire b, c;
  INVX1 first (.A(a), .Y(b));
  INVX1 middle (.A(b), .Y(c));
  INVX1 b1 (.A(b), .Y());
  INVX1 b2 (.A(b), .Y());
  INVX1 b3 (.A(b), .Y());
  INVX1 last (.A(c), .Y(d));
  INVX1 c1 (.A(c), .Y());
  INVX1 c2 (.A(c), .Y());
  INVX1 c3 (.A(c), .Y());
endmodule
