// Stands in for sim/rtl/cache_array.sv: each array is a black box, timed by `synthesize`.
(* blackbox *)
module sram (
    input  logic        clk,
    input  logic [85:0] in,
    output logic [63:0] out
);
endmodule

module cache_array #(
    parameter int ADDRESS_BITS = 8,
    parameter int BITS = 64
) (
    input  logic                    clk_i,
    input  logic                    enable_i,
    input  logic                    write_i,
    input  logic [ADDRESS_BITS-1:0] address_i,
    input  logic [        BITS-1:0] data_i,
    output logic [        BITS-1:0] data_o
);
  logic [63:0] out;
  sram u_sram (.clk(clk_i), .in({enable_i, write_i, 20'(address_i), 64'(data_i)}), .out);
  assign data_o = out[BITS-1:0];
endmodule
