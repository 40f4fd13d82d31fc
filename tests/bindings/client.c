/* A user of the C library. With OPTIONS INPUT OUTPUT it runs a file, and prints cycles and codes.
 * With no arguments it checks stepping, the codec and each refusal. */
#include <lzwcore.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                  \
    do {                                                                                  \
        if (!(condition)) {                                                               \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, lzwcore_message()); \
            exit(1);                                                                      \
        }                                                                                 \
    } while (0)
#define OK(call) CHECK((call) == LZWCORE_OK)
#define REFUSED(call, status, cause) CHECK((call) == (status) && strstr(lzwcore_message(), cause))
#define BAD(call, cause) REFUSED(call, LZWCORE_BAD_ARGUMENT, cause)

static const uint8_t TEXT[] = "TOBEORNOTTOBEORTOBEORNOT";
enum { TEXT_SIZE = sizeof TEXT - 1, ROOM = 1 << 20 };
static uint8_t input[ROOM], output[ROOM];

static size_t port(const lzwcore_core *core, const char *name) {
    size_t index;
    OK(lzwcore_core_find(core, name, &index));
    return index;
}

static void set(lzwcore_core *core, const char *name, uint64_t value) {
    OK(lzwcore_core_set(core, port(core, name), value, 0));
}

static uint64_t get(const lzwcore_core *core, const char *name) {
    uint64_t value;
    OK(lzwcore_core_get(core, port(core, name), &value, NULL));
    return value;
}

static void stepping_gives_what_a_run_gives(lzwcore_core *core) {
    uint8_t stepped[64];
    size_t sent = 0, received = 0, size;
    uint64_t cycles = 0;
    lzwcore_figures figures;
    set(core, "m_axis_tready", 1);
    set(core, "s_axis_tkeep", 1);
    do {
        set(core, "s_axis_tvalid", sent < TEXT_SIZE);
        set(core, "s_axis_tdata", TEXT[sent]);
        set(core, "s_axis_tlast", sent + 1 == TEXT_SIZE);
        OK(lzwcore_core_step(core));
        sent += get(core, "s_axis_tready") && sent < TEXT_SIZE;
        cycles += sent > 0;
        for (int lane = 0; get(core, "m_axis_tvalid") && get(core, "m_axis_tkeep") >> lane; lane++)
            stepped[received++] = (uint8_t)(get(core, "m_axis_tdata") >> 8 * lane);
    } while (!get(core, "m_axis_tlast"));
    OK(lzwcore_core_run(core, TEXT, TEXT_SIZE, output, ROOM, &size, &figures));
    CHECK(size == received && memcmp(output, stepped, size) == 0 && figures.cycles == cycles);
}

static void the_codec_goes_both_ways_and_never_past_a_buffer(void) {
    size_t packed, size;
    REFUSED(lzwcore_compress("--format tiff", TEXT, TEXT_SIZE, NULL, 0, &packed), LZWCORE_SHORT_BUFFER, "needs");
    uint8_t *exact = malloc(packed), *short_one = malloc(TEXT_SIZE - 1);
    OK(lzwcore_compress("--format tiff", TEXT, TEXT_SIZE, exact, packed, &size));
    OK(lzwcore_decompress("--format tiff", exact, packed, output, ROOM, &size));
    CHECK(size == TEXT_SIZE && memcmp(output, TEXT, size) == 0);
    REFUSED(lzwcore_decompress("--format tiff", exact, packed, short_one, TEXT_SIZE - 1, &size),
            LZWCORE_SHORT_BUFFER, "needs 24 bytes");
    REFUSED(lzwcore_decompress("--format tiff --max-output 5", exact, packed, output, ROOM, &size),
            LZWCORE_BAD_DATA, "limit");
    exact[8] = exact[9] = 0xff;
    CHECK(lzwcore_decompress("--format tiff", exact, packed, output, ROOM, &size) == LZWCORE_BAD_DATA);
    CHECK(size == 7 && memcmp(output, "TOBEOR\xff", size) == 0);
    free(exact);
    free(short_one);
}

static void bad_calls_are_refused(lzwcore_core *core) {
    lzwcore_core *other = core;
    lzwcore_port described;
    size_t size, count = lzwcore_core_port_count(core);
    BAD(lzwcore_core_new("--ways 0", &other), "--ways");
    CHECK(other == NULL);
    BAD(lzwcore_core_new("--colour red", &other), "--colour");
    BAD(lzwcore_core_new("\xff", &other), "UTF-8");
    BAD(lzwcore_core_new(NULL, &other), "`options` is null");
    BAD(lzwcore_core_new("", NULL), "`core` is null");
    BAD(lzwcore_core_step(NULL), "`core` is null");
    BAD(lzwcore_core_find(core, "tvalid", &size), "no port `tvalid`");
    BAD(lzwcore_core_port(core, count, &described), "no port");
    BAD(lzwcore_core_get(core, 0, NULL, NULL), "`low` is null");
    BAD(lzwcore_core_set(core, port(core, "stall"), 0, 0), "stall is an output");
    BAD(lzwcore_core_set(core, port(core, "s_axis_tdata"), 0, 1), "does not fit in 8 bits");
    BAD(lzwcore_core_run(core, NULL, 1, output, ROOM, &size, NULL), "`input` is null");
    BAD(lzwcore_core_run(core, TEXT, 1, NULL, 1, &size, NULL), "`output` is null");
    BAD(lzwcore_core_run(core, TEXT, 1, output, ROOM, NULL, NULL), "`size` is null");
    BAD(lzwcore_compress("--format gif -b 16", TEXT, 1, output, ROOM, &size), "bits");
    BAD(lzwcore_core_verilog(core, "a b", (char *)output, ROOM, &size), "--name");
    REFUSED(lzwcore_core_verilog(core, "", (char *)output, 10, &size), LZWCORE_SHORT_BUFFER, "needs");
    OK(lzwcore_core_verilog(core, "mine", (char *)output, ROOM, &size));
    CHECK(strlen((char *)output) + 1 == size && strstr((char *)output, "module mine ("));
    OK(lzwcore_core_port(core, port(core, "m_axis_tdata"), &described));
    CHECK(described.width == 32 && !described.is_input && (size_t)described.valid == port(core, "m_axis_tvalid"));
    lzwcore_core_free(NULL);
}

static void run_file(const lzwcore_core *core, const char *source, const char *destination) {
    FILE *from = fopen(source, "rb"), *to = fopen(destination, "wb");
    lzwcore_figures figures;
    size_t size;
    CHECK(from && to);
    OK(lzwcore_core_run(core, input, fread(input, 1, ROOM, from), output, ROOM, &size, &figures));
    CHECK(fwrite(output, 1, size, to) == size && fclose(to) == 0 && fclose(from) == 0);
    printf("%llu %llu\n", (unsigned long long)figures.cycles, (unsigned long long)figures.codes);
}

int main(int count, char **arguments) {
    lzwcore_core *core;
    OK(lzwcore_core_new(count == 4 ? arguments[1] : "", &core));
    if (count == 4) {
        run_file(core, arguments[2], arguments[3]);
    } else {
        stepping_gives_what_a_run_gives(core);
        the_codec_goes_both_ways_and_never_past_a_buffer();
        bad_calls_are_refused(core);
    }
    lzwcore_core_free(core);
    return 0;
}
