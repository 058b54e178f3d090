// Small circuits between registers, to measure the chip against. Each is a top module of its own.
/* verilator lint_off DECLFILENAME */

// The least that any clock can do: a register, and then another.
module bare_register (
    input  logic        clk_i,
    input  logic [63:0] a_i,
    output logic [63:0] result_o
);
  logic [63:0] a_q;
  always_ff @(posedge clk_i) {a_q, result_o} <= {a_i, a_q};
endmodule

module bare_adder (
    input  logic        clk_i,
    input  logic [63:0] a_i,
    input  logic [63:0] b_i,
    output logic [63:0] result_o
);
  logic [63:0] a_q, b_q;
  always_ff @(posedge clk_i) {a_q, b_q, result_o} <= {a_i, b_i, a_q + b_q};
endmodule

// Baker's case: the top two words are wired to the logic, and the result goes back to the top.
module and_on_busses (
    input  logic        clk_i,
    input  logic        pushes_i,
    input  logic [63:0] a_i,
    output logic [63:0] result_o
);
  logic [63:0] next_q;
  logic pushes_q;
  always_ff @(posedge clk_i) begin
    pushes_q <= pushes_i;
    {next_q, result_o} <= pushes_q ? {result_o, a_i} : {a_i, result_o & next_q};
  end
endmodule

// The same operation on a register machine: two of 64 registers are read, and one is written.
module and_on_registers (
    input  logic        clk_i,
    input  logic [18:0] instruction_i,
    input  logic [63:0] a_i,
    output logic [63:0] result_o
);
  logic [4095:0] registers_q;
  logic [18:0] instruction_q;
  logic [63:0] result;
  assign result = instruction_q[18] ? a_i :
      registers_q[instruction_q[5:0]*64+:64] & registers_q[instruction_q[11:6]*64+:64];
  assign result_o = registers_q[63:0];
  always_ff @(posedge clk_i) begin
    instruction_q <= instruction_i;
    for (int i = 0; i < 64; i++)
      if (instruction_q[17:12] == i[5:0]) registers_q[64*i+:64] <= result;
  end
endmodule

// Any permutation of 16 words, with its settings ready in a register.
module bare_crossbar (
    input  logic        clk_i,
    input  logic [64:0] sources_i,
    input  logic [63:0] a_i,
    output logic [63:0] result_o
);
  logic [1023:0] words_q;
  logic [64:0] sources_q;
  assign result_o = words_q[63:0];
  always_ff @(posedge clk_i) begin
    sources_q <= sources_i;
    for (int i = 0; i < 16; i++) words_q[64*i+:64] <= words_q[sources_q[4*i+:4]*64+:64];
    if (sources_q[64]) words_q[63:0] <= a_i;
  end
endmodule
