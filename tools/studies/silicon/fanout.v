// Three inverters in a row, each driving four like it. The middle one's delay is "a gate delay".
module fanout (input a);
  wire b, c, d;
  INVX1 first (.A(a), .Y(b));
  INVX1 middle (.A(b), .Y(c)), b1 (.A(b), .Y()), b2 (.A(b), .Y()), b3 (.A(b), .Y());
  INVX1 last (.A(c), .Y(d)), c1 (.A(c), .Y()), c2 (.A(c), .Y()), c3 (.A(c), .Y());
endmodule
