// A ChipModel over what Verilator has made. The build compiles this once for each size, with CHIP
// the name of Verilator's class and MODEL the name to give the result.
extern "C" {
#include "sim/rtl/harness/model.h"
}

#include CHIP_HEADER
#include ROOT_HEADER

#include <memory>
#include <string>
#include <unistd.h>
#include <verilated_vcd_c.h>
#if COVERAGE
#include <verilated_cov.h>
#endif

namespace {

// The caller owns the stream, and finds any error there.
class Stream final : public VerilatedVcdFile {
  public:
    explicit Stream(FILE *out) : out(out) {
    }
    bool open(const std::string & /*name*/) override {
        return true;
    }
    void close() override {
    }
    // The last byte stays in the stream's buffer, so that if writing has failed, the caller's own
    // flush fails too and learns the cause.
    ssize_t write(const char *bytes, ssize_t count) override {
        if (count > 0) {
            (void)fwrite(bytes, 1, static_cast<size_t>(count - 1), out);
            (void)fputc(bytes[count - 1], out);
        }
        return count;
    }

  private:
    FILE *out;
};

struct Simulation {
    VerilatedContext context;
    std::unique_ptr<CHIP> chip;
    std::unique_ptr<Stream> stream;
    std::unique_ptr<VerilatedVcdC> waves;
    uint64_t time = 0; // in half clocks
};

// Clock N ends with the rising edge at time 2N.
void tick(Simulation &simulation) {
    for (const uint8_t level : {uint8_t{0}, uint8_t{1}}) {
        simulation.chip->clk_i = level;
        simulation.chip->eval();
        if (simulation.waves) {
            simulation.waves->dump(++simulation.time);
        }
    }
}

template <typename Signal> ChipSignal view(const Signal &signal) {
    return {&signal, sizeof signal};
}

void *create(uint32_t seed, ChipSignal *signals) {
    std::unique_ptr<Simulation> simulation;
    try {
        simulation = std::make_unique<Simulation>();
        simulation->context.threads(1);
        simulation->context.traceEverOn(true);
        simulation->context.randReset(2);
        simulation->context.randSeed(static_cast<int>(seed % INT32_MAX) + 1);
        Verilated::threadContextp(&simulation->context);
        simulation->chip = std::make_unique<CHIP>(&simulation->context, "board");
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
    CHIP &chip = *simulation->chip;
    chip.next_beat_i = chip.next_error_i = chip.rst_ni = 0;
    tick(*simulation);
    tick(*simulation);
    chip.rst_ni = 1;
    tick(*simulation);
#define X(identifier, unit, signal)                                                                \
    signals[SIGNAL_##identifier] =                                                                 \
        view(chip.rootp->socket__DOT__u_rondo__DOT__u_##unit##__DOT__##signal);
    CHIP_SIGNALS(X)
#undef X
    signals[SIGNAL_CONTENTS] = view(chip.rootp->socket__DOT__u_rondo__DOT__contents);
    signals[SIGNAL_SIZES] = view(chip.sizes_o);
    return simulation.release();
}

void run_clock(void *handle, ChipPins *pins) {
    Simulation &simulation = *static_cast<Simulation *>(handle);
    CHIP &chip = *simulation.chip;
    chip.next_beat_i = static_cast<uint8_t>(pins->beat);
    chip.next_error_i = static_cast<uint8_t>(pins->error);
    chip.next_data_i = pins->read;
    tick(simulation);
    pins->valid = chip.memory_valid_o != 0;
    pins->writes = chip.memory_writes_o != 0;
    pins->address = chip.memory_address_o;
    pins->bytes = chip.memory_bytes_o;
    pins->written = chip.memory_data_o;
    pins->status = chip.status_o;
}

void record(void *handle, FILE *out, uint64_t clock) {
    Simulation &simulation = *static_cast<Simulation *>(handle);
    simulation.waves.reset();
    if (out != nullptr) {
        simulation.stream = std::make_unique<Stream>(out);
        simulation.waves = std::make_unique<VerilatedVcdC>(simulation.stream.get());
        simulation.chip->trace(simulation.waves.get(), 0);
        simulation.waves->set_time_unit("1ns");
        simulation.waves->set_time_resolution("1ns");
        simulation.waves->open("");
        simulation.time = 2 * clock;
        simulation.waves->dump(simulation.time);
    }
}

void destroy(void *handle) {
    const std::unique_ptr<Simulation> simulation(static_cast<Simulation *>(handle));
    Verilated::threadContextp(&simulation->context);
#if COVERAGE
    static unsigned count = 0;
    if (const char *folder = getenv("RONDO_COVERAGE")) {
        const std::string name = std::to_string(getpid()) + "-" + simulation->chip->modelName();
        simulation->context.coveragep()->write(
            (folder + ("/" + name) + "-" + std::to_string(count++) + ".dat").c_str());
    }
#endif
}

} // namespace

extern "C" const ChipModel MODEL = {create, run_clock, record, destroy};
