# Writes `paths`: for each register and output, the longest path into it and where that starts.
# Inputs arrive with the clock. A path includes a register's own delay and its setup time.
create_clock -name clk -period 100 [get_ports clk_i]
set_input_delay 0 -clock clk [delete_from_list [all_inputs] [get_ports clk_i]]
set_output_delay 0 -clock clk [all_outputs]
set_load 0.02 [all_outputs]

proc register_of {pin} {
    regsub {(\[[0-9]+\])?(_ff)?(/.*)?$} [string map {\\ ""} [get_full_name $pin]] "" name
    return $name
}

set paths [open paths w]
foreach path [find_timing_paths -group_count 1000000 -slack_max [expr {[sta::worst_slack -max] + 2.5}] -sort_by_slack] {
    set end [register_of [[$path vertex] pin]]
    if {![info exists seen($end)]} {
        set seen($end) 1
        set start [register_of [get_property $path startpoint]]
        puts $paths [format "%.2f %s %s" [expr {100 - [$path slack] * 1e9}] $start $end]
    }
}
close $paths
report_checks -fields {fanout}
