/* The generator follows the types on the stack, a letter each, so that programs run long:
 *
 *   i integer   f float   l list   c list that is not empty   v vector of 8 or more
 *   a mutable array of 8 integers   k function from an integer to anything   t table   x anything
 *
 * Every routine takes and gives one FRAME. The allocator has less to think of until there has been
 * a table, so some programs make none, and have a symbol in its place. */
#include "tests/sim/random_code.h"

#include <string.h>

static const char FRAME[] = "lvtkxi";

enum { FRAME_SIZE = sizeof FRAME - 1, ROUTINES = 5, TYPES_MAX = 64, CROWDED = 24, NESTING = 3 };

typedef struct {
    const char *takes;
    const char *gives;
    const char *code;
} Phrase;

static const Phrase makers[] = {
    {"", "i", "'3"},
    {"", "i", "'-7"},
    {"", "i", "'0"},
    {"", "i", "'123456789012"},
    {"", "f", "'1.5"},
    {"", "l", "'nil"},
    {"", "c", "'(1 (2 3) (a . b))"},
    {"", "c", "'5 'nil cons"},
    {"", "c", "constant fixed"},
    {"", "c", "'(9) forever"},
    {"", "v", "'#(1 (2) 3 4 5 6 7 #(8))"},
    {"", "v", "'20 '(z) make-vector"},
    {"", "v", "'100 '0 make-vector"},
    {"", "v", "'8 '1 '(2) cons make-vector"},
    {"", "a", "'8 '1 make-vector as-array"},
    {"", "k", "#'wrap"},
    {"", "k", "'(q) #'pair 'funarg vec3"},
    {"", "t", "'(info) new-table"},
    {"", "x", "'symbol"},
    {"", "x", "'\"text\""},
    {"", "x", "global kept"},
};

static const Phrase tame_phrases[] = {
    {"ii", "i", "+ '1000003 mod"},
    {"ii", "i", "- '-1009 rem"},
    {"ii", "i", "'99991 mod roll2 '99989 mod *"},
    {"ii", "i", "logxor '65535 logand"},
    {"ii", "ii", "abs 1+ divmod"},
    {"ii", "i", "roll2 dup roll3 logand logior"},
    {"i", "i", "'-4097 rem '7 ash"},
    {"i", "i", "1+"},
    {"i", "i", "1- neg"},
    {"i", "i", "'5 + '-2 ash"},
    {"i", "i", "'4000000000000000000 + '4000000000000000000 + drop '1"},
    {"i", "f", "'64 mod '7 / float"},
    {"ff", "f", "* abs sqrt '0.5 +"},
    {"fi", "f", "'9 mod - '1 - '3.0 rem"},
    {"f", "i", "fix"},
    {"ii", "x", "<"},
    {"if", "ifx", "l>="},
    {"ii", "iix", "l="},
    {"i", "x", "'4 <="},
    {"i", "x", "'2 roll2 >"},
    {"f", "fx", "minusp2"},
    {"i", "ix", "evenp2"},
    {"i", "ix", "zerop2"},
    {"x", "xx", "atom2"},
    {"x", "xx", "numberp2"},
    {"x", "xx", "is-vector"},
    {"x", "xi", "type2"},
    {"x", "xx", "forever2"},
    {"x", "x", "not"},
    {"x", "x", "normalize"},
    {"x", "x", "'symbol eq"},
    {"xx", "x", "eql"},
    {"ll", "llx", "leq"},
    {"c", "x", "dup eq"},
    {"xl", "c", "cons"},
    {"il", "c", "cons"},
    {"c", "xl", "carcdr"},
    {"c", "x", "car"},
    {"c", "l", "cdr"},
    {"l", "xl", "carcdr?"},
    {"l", "l", "cdr?"},
    {"l", "l", "dup [] dlet1?-1 drop drop"},
    {"l", "lx", "dup [roll2 cons] dlet1?-1"},
    {"x", "", "set-global kept"},
    {"x", "x", "swap-global kept"},
    {"vi", "xv", "'8 mod vref"},
    {"vix", "v", "roll2 '8 mod roll2 vset"},
    {"vix", "xv", "roll2 '8 mod roll2 vswap"},
    {"v", "iv", "vlength"},
    {"v", "xv", "'7 vref"},
    {"ai", "ia", "'8 mod vref"},
    {"aii", "a", "roll2 '8 mod roll2 vset"},
    {"xx", "x", "gather2"},
    {"xlx", "xlx", "vec3 dup spread3 drop drop drop spread3"},
    {"xlxlx", "xlxlx", "gather5 spread5"},
    {"xc", "x", "['1 '2 roll3 dup carcdr gather5] anchor-1 vec2"},
    {"xlx", "x", "'1 '2 '3 '4 '5 '6 '7 '8 '9 'a 'b 'c vec15"},
    {"i", "x", "'18 mod 'a make-vector"},
    {"xl", "k", "#'triple normalize 'funarg vec4"},
    {"xlxlxi", "xlxlxi", "gather6 dup [spread6] anchor-1 gather6 drop spread6"},
    {"x", "k", "#'pair 'funarg vec3"},
    {"xl", "k", "#'triple 'funarg vec4"},
    {"xxxx", "k", "#'five 'funarg vec6"},
    {"ik", "x", "funcall-1/1"},
    {"ik", "x", "funcall-1"},
    {"ik", "xxx", "funcall-1/keep-3"},
    {"ik", "", "funcall-1/keep-0"},
    {"ik", "xi", "'1 funcall-any/count"},
    {"tix", "t", "roll2 '16 mod roll2 store"},
    {"ti", "tx", "'16 mod look-up"},
    {"ti", "t", "'16 mod forget"},
    {"t", "ti", "table-size"},
    {"x", "t", "'nil new-table '1 '1 store '2 roll3 store '2 forget"},
    {"xl", "", "'nil new-table '1 roll3 store '5 roll3 store '9 '9 store drop"},
    {"iiii", "ii", "'99 mod roll4 '99 mod roll4 '99 mod roll4 '99 mod pair*2"},
    {"ffff", "ff", "pair+2"},
    {"ffii", "ffff", "'1 '2 '3.5 '4 fft4 pair+4"},
    {"xi", "xi", "'3 roll2 '20 mod deepen roll2 drop"},
    {"i", "l", "'300 mod count-down"},
    {"i", "i", "'3 mod '5 ackermann"},
    {"x", "x", "catch"},
    {"", "", "nothing"},
    {"", "", "#'nothing funcall-0/0"},
    {"i", "i", "'30 mod #'spin dup funcall-2"},
    {"l", "l", "dup '5 borrow drop"},
    {"l", "x", "dup [cons first] dlet1?-1 roll2 drop"},
    {"xl", "x", "gather2 dup '0 '(s) vset '1 vref drop roll2 drop"},
    {"ix", "x", "roll2 '11 mod dup * roll2 make-vector"},
    {"xl", "x", "vec2"},
    {"xlxlx", "x", "'(1) '2 '#(3) '4 '5 '6 '7 '8 '9 '(a) 'b 'c gather17"},
    {"l", "x", "dup [dup permute-cab dup '1 '2 '3 gather7] dlet1?-1 roll2 drop"},
    {"x", "x", "'1 gather2 dup as-array roll2 drop as-vector"},
    {"v", "v", "dup as-array as-vector roll2 drop"},
    {"x", "x", "'8 roll2 make-vector spread8 cons cons gather6"},
    {"x", "x", "'20 roll2 make-vector dup spread20 gather19 cons cons"},
    {"x", "x",
     "'17 roll2 make-vector spread17 #'many 'funarg vec19"
     " dup '1 roll2 funcall-1/1 roll2 funcall-1/1"},
    {"x", "", "gather0 spread0 '5 roll2 make-vector '5 roll2 make-vector drop"},
    {"xi", "x", "'nil new-table roll3-2 '12 mod fill-table '3 forget"},
    {"l", "", "'1 roll2 hash drop"},
    {"x", "xx", "symbolp2"},
    {"ffff", "ffff", "'1 '2 '3 '4 '5 '6 '7 '8 '9 '1 '2 '3 fft8 pair+8 pair+4"},
    {"i", "", "'127 logand '0 port!"},
};

static const Phrase wild_phrases[] = {
    {"ix", "i", "hash"},
    {"l", "l", "'1 roll2 cons set-global shifting constant shifting"},
    {"", "x", "orphan '1 '2 '3 '4 '5 '6 gather7"},
    {"", "x", "'9 orphan make-vector"},
    {"v", "v", "'1 orphan vset"},
    {"v", "v", "set-global shifting constant shifting 'nil swap-global shifting '0 roll3 vset"},
    {"a", "x", "dup dup '2 roll2 vset drop spread8 gather8"},
    {"x", "xx", "unshared2"},
    {"", "i", "depth"},
    {"", "i", "'2 port@"},
    {"", "", "'1 '3 port!"},
    {"", "", "'0 '3 port!"},
    {"", "", "'1 '6 port!"},
    {"", "", "'1 '7 port!"},
    {"aix", "a", "roll2 '8 mod roll2 vset"},
    {"v", "a", "as-array"},
    {"a", "v", "as-vector"},
    {"x", "xl", "carcdr?"},
    {"l", "", "match-nil"},
    {"ii", "i", "quotient"},
    {"vi", "xv", "vref"},
    {"x", "xx", "'9 vref"},
    {"ik", "xx", "funcall-1/2"},
    {"iik", "x", "funcall-2"},
    {"ii", "i", "*"},
    {"ii", "i", "ash"},
    {"i", "i", "'40 ash"},
    {"xi", "i", "logior"},
    {"xx", "x", "make-vector"},
    {"i", "", "roll-by"},
    {"", "", "roll40"},
    {"", "", "roll70-33"},
    {"i", "", "unwind"},
    {"ti", "t", "locator-remove"},
    {"", "i", "argument-count"},
    {"", "x", "global unset"},
    {"x", "x", "spread1"},
    {"xi", "x", "pair+1"},
    {"ti", "tix", "locator-key"},
};

static const char prelude[] =
    ".global kept '(k)\n"
    ".global fixed '((f) (g) h)\n"
    ".arguments 1\nwrap: ['nil cons]\n"
    ".arguments 1\npair: [cons]\n"
    ".global unset\n"
    ".global shifting '(s)\n"
    /* A stale pointer, to a list that only garbage holds. */
    "orphan: ['1 '2 'nil cons cons 'nil cons set-global shifting constant shifting car\n"
    "  'nil set-global shifting]\n"
    "many: [gather18]\n"
    "fill-table: [zerop2 [drop drop] [1- roll2 dup roll3 dup permute-bdaec\n"
    "  store roll3-2 fill-table] ifelse]\n"
    "nothing: []\n"
    "spin: [roll2 zerop2 [roll2 drop] [1- roll2 dup funcall-2] ifelse]\n"
    "borrow: [roll2 [roll2 pair] anchor-2]\n"
    "first: [[car] anchor-1]\n"
    "triple: [cons cons]\n"
    "five: [cons cons cons cons]\n"
    "%assist-+: [drop drop '11]\n"
    "%assist-*: [drop drop '13]\n"
    "deepen: [zerop2 [] [dup 1- deepen +] ifelse]\n"
    "count-down: [zerop2 [drop 'nil] [dup 1- count-down cons] ifelse]\n"
    "ackermann: [roll2 zerop2 [drop 1+] [roll2 zerop2 [drop 1- '1 ackermann]\n"
    "  [roll2 dup 1- permute-cba 1- ackermann ackermann] ifelse] ifelse]\n"
    "catch: [[roll2 throw '1 +] mark]\n"
    "throw: [dup [drop normalize roll2 unwind] anchor-3]\n"
    "own: [unshared2 [] [clone-table roll2 'nil copy] ifelse]\n"
    "copy: [locator-newer null2 [drop drop] [locator-hash roll3-2 locator-key roll3-2\n"
    "  locator-value permute-deabcf locator-add roll3-2 copy] ifelse]\n"
    "find: [dup roll3-2 '3 mod locate search]\n"
    "search: [null2 [] [locator-key roll4 l= roll3 drop permute-cabd\n"
    "  [] [locate-next search] ifelse] ifelse]\n"
    "store: [roll3 own roll3 find null2 [drop roll2 dup '3 mod roll2 roll4 locator-add]\n"
    "  [roll3 drop roll3 locator-swap drop] ifelse]\n"
    "look-up: [find roll3 drop null2 [] [locator-value roll2 drop] ifelse]\n"
    "forget: [roll2 own roll2 find roll3 drop null2 [drop] [locator-remove] ifelse]\n";

typedef struct {
    uint64_t *seed;
    Buffer *out;
    bool wild;
    bool tables;
    unsigned routine; /* may call only later ones */
    unsigned calls;   /* left to it */
} Generator;

typedef struct {
    char letters[TYPES_MAX];
    unsigned count;
} Types;

uint32_t random_below(uint64_t *seed, uint32_t bound) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    uint64_t mixed = (*seed ^ *seed >> 31U) * 0x9e3779b97f4a7c15U;
    return (uint32_t)((mixed >> 32U) * bound >> 32U);
}

#define PICK(seed, array) ((array)[random_below(seed, sizeof(array) / sizeof((array)[0]))])

static const Phrase *pick_phrase(Generator *generator, const Phrase *phrases, size_t count) {
    for (;;) {
        const Phrase *phrase = &phrases[random_below(generator->seed, (uint32_t)count)];
        if (generator->tables ||
            (strchr(phrase->takes, 't') == NULL && strstr(phrase->code, "new-table") == NULL)) {
            return phrase;
        }
    }
}

#define PICK_PHRASE(generator, phrases)                                                            \
    pick_phrase(generator, phrases, sizeof(phrases) / sizeof(Phrase))

static bool fits(char have, char want) {
    return have == want || want == 'x' || (have == 'c' && want == 'l');
}

static void append(Types *types, const char *letters) {
    for (; *letters != '\0'; letters++) {
        types->letters[types->count++] = *letters;
    }
}

static void roll(Generator *generator, Types *types, unsigned index) {
    char letter = types->letters[index];
    if (index + 1 < types->count) {
        buffer_format(generator->out, "roll%u ", types->count - index);
    }
    memmove(&types->letters[index], &types->letters[index + 1], types->count - index - 1);
    types->letters[types->count - 1] = letter;
}

/* Brings words of the wanted types to the top: moved, copied or newly made. */
static void gather(Generator *generator, Types *types, const char *wanted) {
    for (unsigned placed = 0; wanted[placed] != '\0'; placed++) {
        unsigned left = types->count - placed;
        unsigned start = random_below(generator->seed, left + 1);
        unsigned tried = 0;
        while (tried < left && !fits(types->letters[(start + tried) % left], wanted[placed])) {
            tried++;
        }
        if (tried < left) {
            roll(generator, types, (start + tried) % left);
            if (random_below(generator->seed, 3) == 0) {
                buffer_format(generator->out, "dup roll%u-%u ", placed + 2, placed + 1);
                char letter = types->letters[types->count - 1];
                memmove(&types->letters[left], &types->letters[left - 1], placed + 1);
                types->letters[left - 1] = letter;
                types->count++;
            }
            continue;
        }
        static const Phrase no_table = {"", "t", "'none"};
        const Phrase *maker = wanted[placed] == 't' && !generator->tables ? &no_table : NULL;
        while (maker == NULL || !fits(maker->gives[0], wanted[placed])) {
            maker = PICK_PHRASE(generator, makers);
        }
        buffer_format(generator->out, "%s ", maker->code);
        append(types, maker->gives);
    }
}

static void say(Generator *generator, Types *types, const Phrase *phrase) {
    gather(generator, types, phrase->takes);
    buffer_format(generator->out, "%s ", phrase->code);
    types->count -= (unsigned)strlen(phrase->takes);
    append(types, phrase->gives);
}

static void drop_down_to(Generator *generator, Types *types, unsigned count) {
    while (types->count > count) {
        roll(generator, types, 0);
        buffer_format(generator->out, "drop ");
        types->count--;
    }
}

static void permute(Generator *generator, Types *types) {
    unsigned reach = 1 + random_below(generator->seed, types->count < 16 ? types->count : 16);
    char order[] = "abcdefghijklmnop";
    char *top = &types->letters[types->count - reach];
    for (unsigned i = reach; i > 1; i--) {
        unsigned j = random_below(generator->seed, i);
        const char pair[] = {order[j], top[j]};
        order[j] = order[i - 1];
        top[j] = top[i - 1];
        order[i - 1] = pair[0];
        top[i - 1] = pair[1];
    }
    buffer_format(generator->out, "permute-%.*s ", (int)reach, order);
}

static void block(Generator *generator, const char *start, unsigned nesting);

static void bracket(Generator *generator, const char *start, unsigned nesting) {
    buffer_format(generator->out, "[");
    if (strcmp(start, FRAME) != 0 || random_below(generator->seed, 5) != 0) {
        block(generator, start, nesting + 1);
    }
    buffer_format(generator->out, "] ");
}

static void scope(Generator *generator, Types *types, unsigned nesting) {
    bool splits = random_below(generator->seed, 2);
    bool misstated = generator->wild && random_below(generator->seed, 4) == 0;
    gather(generator, types, splits ? "vtkl" : "ltkv");
    bracket(generator, splits ? "vtkxl" : "ltkv", nesting);
    buffer_format(generator->out, "%s-%u ", splits ? "dlet1?" : "anchor", misstated ? 1 : 4);
    types->count -= 4;
    append(types, FRAME);
}

/* Something that takes and gives a frame: a choice or a call. */
static void transfer(Generator *generator, unsigned nesting) {
    static const char *const tests[] = {"evenp2", "dup '3 mod '1 <", "roll6 null2 roll2 roll7-6",
                                        "roll2 dup roll3-2"};
    unsigned later = ROUTINES - 1 - generator->routine;
    if (later != 0 && generator->calls != 0 && random_below(generator->seed, 2)) {
        static const char *const calls[] = {"r%u ", "#'r%u funcall-6/6 ", "'3 loop%u ",
                                            "'2 dive%u "};
        generator->calls--;
        buffer_format(generator->out, PICK(generator->seed, calls),
                      generator->routine + 1 + random_below(generator->seed, later));
    } else if (nesting < NESTING) {
        buffer_format(generator->out, "%s ", PICK(generator->seed, tests));
        bracket(generator, FRAME, nesting);
        bracket(generator, FRAME, nesting);
        buffer_format(generator->out, random_below(generator->seed, 2) ? "ifelse " : "unlesselse ");
    }
}

static void block(Generator *generator, const char *start, unsigned nesting) {
    Types types = {{0}, 0};
    append(&types, start);
    for (unsigned left = random_below(generator->seed, nesting == 0 ? 12 : 4); left != 0; left--) {
        unsigned choice = random_below(generator->seed, 100);
        if (choice < 12) {
            say(generator, &types, &(Phrase){FRAME, FRAME, ""});
            transfer(generator, nesting);
        } else if (choice < 20 && nesting < NESTING) {
            scope(generator, &types, nesting);
        } else if (choice < 28 && types.count != 0) {
            permute(generator, &types);
        } else if (choice < 33 && generator->wild) {
            say(generator, &types, PICK_PHRASE(generator, wild_phrases));
        } else {
            say(generator, &types, PICK_PHRASE(generator, tame_phrases));
        }
        drop_down_to(generator, &types, CROWDED);
    }
    gather(generator, &types, FRAME);
    drop_down_to(generator, &types, FRAME_SIZE);
    if (random_below(generator->seed, 3) == 0) {
        transfer(generator, nesting); /* in last place */
    }
}

void random_code(uint64_t *seed, bool wild, Buffer *assembly) {
    bool tables = random_below(seed, 3) != 0;
    buffer_format(assembly, "%s", prelude);
    for (unsigned i = 0; i < ROUTINES; i++) {
        Generator generator = {seed, assembly, wild, tables, i, 2};
        buffer_format(assembly, "r%u: [", i);
        block(&generator, FRAME, 0);
        buffer_format(assembly, "]\nloop%u: [zerop2 [drop] [1- roll7-6 ", i);
        block(&generator, FRAME, 0);
        buffer_format(assembly, "roll7 loop%u] ifelse]\n", i);
        buffer_format(assembly,
                      "dive%u: [plusp2 [1- dup roll8-7 dive%u r%u roll7 drop] [drop] ifelse]\n", i,
                      i, i);
    }
    buffer_format(assembly,
                  "main: ['(1 2 3) '8 'nil make-vector %s #'wrap 'x '1\n"
                  "  '%u loop0 '%u dive1]\n",
                  tables ? "'nil new-table" : "'none", 5 + random_below(seed, 500),
                  random_below(seed, 40));
}

void random_machine(uint64_t *seed, bool cramped, Buffer *settings) {
    static const char *const modes[] = {"classic", "deferred", "anchored", "anchored", "copy"};
    static const char *const tweaks[] = {"perm.unit=serial",
                                         "perm.width=1",
                                         "perm.width=3",
                                         "perm.width=40",
                                         "dstack.capacity=8",
                                         "dstack.capacity=13",
                                         "dstack.capacity=32",
                                         "control=pc",
                                         "istack.capacity=8",
                                         "istack.capacity=27",
                                         "istack.capacity=64",
                                         "istack.capacity=4096",
                                         "anchor.levels=0",
                                         "anchor.levels=2",
                                         "anchor.per_scope=1",
                                         "icache.size=0",
                                         "icache.size=64",
                                         "icache.size=1024",
                                         "dcache.size=0",
                                         "dcache.size=256",
                                         "memory.latency=0",
                                         "memory.latency=1",
                                         "memory.latency=3",
                                         "memory.width=64",
                                         "memory.width=5",
                                         "alu.multiply=1",
                                         "alu.divide=2",
                                         "alu.float=7",
                                         "allocator.release=eager",
                                         "dcache.latency=0",
                                         "dcache.latency=3",
                                         "icache.latency=0",
                                         "icache.latency=2",
                                         "dcache.ways=2",
                                         "dcache.ways=8",
                                         "icache.ways=4",
                                         "dcache.write_buffer=0",
                                         "dcache.fresh=fetch",
                                         "istack.shift=4",
                                         "istack.shift=7",
                                         "istack.shift=1000",
                                         "call.header=known",
                                         "perm.off_chip=lines",
                                         "dstack.count=0",
                                         "boot=wired",
                                         "alu.mix=0",
                                         "alu.mix=5",
                                         "alu.multiply=9",
                                         "alu.divide_bits=0",
                                         "alu.divide_bits=1",
                                         "alu.convert=0",
                                         "alu.convert=8",
                                         "alu.lanes=1",
                                         "alu.lanes=16",
                                         "alu.latch=0",
                                         "alu.twiddle=1",
                                         "dcache.size=128",
                                         "dcache.size=512"};
    static const char *const cramps[] = {"heap.cells=150", "heap.cells=400", "heap.cells=1500",
                                         "dstack.limit=130", "istack.limit=2000"};
    const char *preset = random_below(seed, 4) == 0 ? "ideal" : "default";
    buffer_format(settings, "preset=%s rc=%s heap.cells=200000", preset, PICK(seed, modes));
    for (unsigned left = random_below(seed, 18); left != 0; left--) {
        buffer_format(settings, " %s", PICK(seed, tweaks));
    }
    if (cramped && random_below(seed, 2) == 0) {
        buffer_format(settings, " %s", PICK(seed, cramps));
    }
}
