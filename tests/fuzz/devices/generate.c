/*
 * Makes up inputs for the device fuzzer out of what drivers and users do,
 * mostly by the book and now and then not.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/resources.h"
#include "step.h"

typedef struct Writer {
    GArray *steps;
    GRand *rand;
} Writer;

#define LPT SIO_SLOT_PARALLEL
#define ECP_FIFO (OFFSET_HIGH | 0)
#define ECP_ECR (OFFSET_HIGH | 2)

#define BYTES(...) ((const uint8_t[]){ __VA_ARGS__ })

/* Compilers draw the arguments in their own order, so each has its own seeds. */
#define EMIT(w, op, ...) emit(w, (Step){ op, { __VA_ARGS__ } })
#define ONE_OF(w, ...) BYTES(__VA_ARGS__)[below(w, sizeof(BYTES(__VA_ARGS__)))]
#define SEND(w, ...) \
    EMIT(w, OP_FDC_SEND, sizeof(BYTES(__VA_ARGS__)), __VA_ARGS__)

static uint8_t below(Writer *w, unsigned limit)
{
    return g_rand_int_range(w->rand, 0, (int)limit);
}

static uint8_t any(Writer *w)
{
    return below(w, 256);
}

static uint8_t mostly(Writer *w, uint8_t value)
{
    return below(w, 8) ? value : any(w);
}

static void emit(Writer *w, Step step)
{
    g_array_append_val(w->steps, step);
}

static void out(Writer *w, uint8_t slot, uint8_t offset, uint8_t value)
{
    EMIT(w, OP_OUT, slot, offset, 0, 0, 0, 0, value);
}

static void random_step(Writer *w, Op op)
{
    Step step = { op };

    for (int i = 0; i < STEP_ARGS; i++) {
        step.arg[i] = any(w);
    }
    emit(w, step);
}

/* Some accesses to one port. */
static void burst(Writer *w, uint8_t slot, uint8_t offset)
{
    Step *step;

    random_step(w, below(w, 3) ? OP_OUT : OP_IN);
    step = &g_array_index(w->steps, Step, w->steps->len - 1);
    step->arg[0] = slot;
    step->arg[1] = offset;
    step->arg[2] = mostly(w, 0);
    step->arg[3] = mostly(w, ONE_OF(w, 0, 0, 0, 1, 3, 16, 40));
    step->arg[4] = ONE_OF(w, 0, 0, 10, 14, 17);
}

static void dma(Writer *w, uint8_t channel, uint8_t mode, uint16_t count)
{
    uint8_t page = below(w, 8) ? PAGE_BUFFER :
                                 ONE_OF(w, PAGE_VIDEO, PAGE_PORTS, 0x0f, 0xff);
    uint16_t address =
        page == PAGE_PORTS ? 0x360 + below(w, 0xa0) : mostly(w, 0) * 0x101;

    EMIT(w, OP_DMA, mostly(w, channel), mostly(w, mode), page, address,
         address >> 8, mostly(w, count - 1), mostly(w, (count - 1) >> 8));
}

static void timing(Writer *w)
{
    if (below(w, 2)) {
        EMIT(w, OP_TIMERS, mostly(w, below(w, 8)));
    } else {
        random_step(w, OP_CLOCK);
    }
}

static void damage(Writer *w)
{
    uint8_t device = any(w);

    do {
        EMIT(w, OP_DAMAGE, device, any(w), mostly(w, below(w, 16)), any(w),
             below(w, 2) ? any(w) : below(w, 8), ONE_OF(w, 0, 0, 1, 0xff),
             any(w), any(w));
    } while (below(w, 2));
}

static void host(Writer *w)
{
    Op op = ONE_OF(w, OP_HOST_TIME, OP_BUSY_HOST, OP_DISK, OP_PROPERTY,
                   OP_PROPERTY, OP_PROPERTY, OP_INSPECT, OP_RESET, OP_MIGRATE,
                   OP_MIGRATE, OP_SNAPSHOT, OP_SNAPSHOT);

    random_step(w, op);
}

static void config(Writer *w)
{
    if (below(w, 4)) {
        EMIT(w, OP_CONFIG, any(w), 0xff, 1 << below(w, 8));
    } else {
        EMIT(w, OP_CONFIG, any(w), 0, any(w));
    }
}

/* Something that gets between the parts of an operation. */
static void meddle(Writer *w)
{
    static void (*const ways[])(Writer * w) = { timing, timing, host, config };

    while (!below(w, 4)) {
        ways[below(w, ARRAY_SIZE(ways))](w);
    }
}

static void fdc_finish(Writer *w)
{
    meddle(w);
    if (below(w, 8)) {
        EMIT(w, OP_FDC_WAIT, mostly(w, 160));
        EMIT(w, OP_FDC_MOVE, mostly(w, 0xff), mostly(w, 5), mostly(w, 0));
    }
}

static void fdc_start(Writer *w)
{
    uint8_t unit = below(w, 2);

    out(w, SIO_SLOT_FDC, 2, 0);
    out(w, SIO_SLOT_FDC, 2, mostly(w, 0x3c | unit));
    out(w, SIO_SLOT_FDC, 7, below(w, 4) ? 0 : below(w, 4));
    EMIT(w, OP_FDC_WAIT, 8);
    for (int i = 0; i < 4; i++) {
        SEND(w, 0x08);
        EMIT(w, OP_FDC_MOVE, 2);
    }
    SEND(w, 0x03, mostly(w, 0xdf), mostly(w, 2 + !below(w, 3)));
}

static void fdc_seek(Writer *w)
{
    uint8_t opcode = ONE_OF(w, 0x0f, 0x0f, 0x07, 0x8f, 0xcf);

    EMIT(w, OP_FDC_SEND, opcode == 0x07 ? 2 : 3, opcode, mostly(w, below(w, 2)),
         mostly(w, below(w, 3)));
    fdc_finish(w);
    SEND(w, 0x08);
    EMIT(w, OP_FDC_MOVE, 3);
}

static void fdc_transfer(Writer *w)
{
    uint8_t opcode = ONE_OF(w, 0x06, 0x06, 0x05, 0x05, 0x0c, 0x09, 0x02, 0x16,
                            0x11, 0x19, 0x1d);
    uint8_t flags = mostly(w, ONE_OF(w, 0x40, 0xc0, 0xe0)) & 0xe0;
    uint8_t head = below(w, 2);
    uint8_t sector = ONE_OF(w, 1, 1, 2, 17, 18);

    dma(w, 2, opcode & 1 ? 0x48 : 0x44, 512 * ONE_OF(w, 1, 1, 2, 3, 20));
    if (below(w, 3)) {
        SEND(w, opcode | flags, mostly(w, head << 2), mostly(w, 0),
             mostly(w, head), mostly(w, sector), mostly(w, 2));
    } else {
        /* Whichever sector comes by. */
        SEND(w, 0x0a | flags, head << 2);
        EMIT(w, OP_FDC_MOVE, 7);
        SEND(w, opcode | flags, head << 2);
        EMIT(w, OP_FDC_RESEND, 4, 3);
    }
    SEND(w, mostly(w, ONE_OF(w, sector, 18)), 0x1b, ONE_OF(w, 0xff, 1, 2, 0));
    if (below(w, 2)) {
        EMIT(w, OP_FDC_MOVE, any(w), below(w, 3));
    }
    fdc_finish(w);
}

static void fdc_format(Writer *w)
{
    uint8_t head = below(w, 2);
    uint8_t n = below(w, 2) ? 2 : below(w, 9);
    uint8_t sectors = mostly(w, ONE_OF(w, 18, 18, 21, 9, 1));

    EMIT(w, OP_IDS, mostly(w, 0), mostly(w, head), mostly(w, 1), mostly(w, n),
         mostly(w, 0), 0, mostly(w, 1), mostly(w, 0));
    dma(w, 2, 0x48, below(w, 4) ? 4 * sectors : 0);
    SEND(w, ONE_OF(w, 0x4d, 0x4d, 0x4d, 0x0d, 0xed), head << 2, n, sectors,
         mostly(w, 0x1b), any(w));
    fdc_finish(w);
}

static void fdc_control(Writer *w)
{
    /* Opcode and length. */
    static const uint8_t commands[][2] = {
        { 0x13, 4 }, { 0x13, 4 }, { 0x93, 4 }, { 0x01, 5 }, { 0x01, 5 },
        { 0x03, 3 }, { 0x04, 2 }, { 0x12, 2 }, { 0x94, 1 }, { 0x14, 1 },
        { 0x0e, 1 }, { 0x10, 1 }, { 0x18, 1 }, { 0x17, 2 }, { 0x33, 2 },
        { 0x8e, 3 }, { 0x21, 3 }, { 0x61, 3 }, { 0x4a, 2 }, { 0x2e, 1 },
    };
    const uint8_t *command = commands[below(w, ARRAY_SIZE(commands))];

    EMIT(w, OP_FDC_SEND, command[1], command[0], any(w), any(w), any(w),
         any(w));
    EMIT(w, OP_FDC_MOVE, 16);
    if (command[0] == 0x2e) {
        SEND(w, 0x4e);
        EMIT(w, OP_FDC_RESEND, 16, 0, below(w, 16), any(w));
    }
}

static void fdc_port(Writer *w)
{
    burst(w, SIO_SLOT_FDC, below(w, 8));
}

static void peer(Writer *w, uint8_t index)
{
    if (below(w, 3)) {
        EMIT(w, OP_PEER_SEND, index, mostly(w, below(w, 4)), any(w), any(w),
             any(w), any(w), any(w), any(w));
    } else {
        EMIT(w, OP_PEER_STATE, index, ONE_OF(w, 0, 3, 0xff), below(w, 5),
             any(w));
    }
}

static void uart(Writer *w)
{
    uint8_t index = below(w, 2);
    uint8_t slot = SIO_SLOT_SERIAL0 + index;

    if (below(w, 2)) {
        out(w, slot, 3, 0x80);
        out(w, slot, 0, mostly(w, below(w, 4)));
        out(w, slot, 1, mostly(w, 0));
        out(w, slot, 3, mostly(w, 3));
        out(w, slot, 2, any(w));
        out(w, slot, 1, mostly(w, 0x0f));
        out(w, slot, 4, mostly(w, ONE_OF(w, 0x0b, 0x1b)));
    }
    do {
        peer(w, mostly(w, index));
        burst(w, slot, below(w, 2) ? 0 : below(w, 8));
        meddle(w);
    } while (below(w, 3));
}

/* IEEE 1284, and the handshakes of the modes that it leads to. */
static void negotiate(Writer *w)
{
    out(w, LPT, ECP_ECR, 0x34);
    out(w, LPT, 2, 0x0c);
    out(w, LPT, 0, mostly(w, ONE_OF(w, 0, 1, 4, 5, 0x10, 0x14, 0x30, 0x40)));
    EMIT(w, OP_OUT, LPT, 2, 0, 3, 14, 3, 0x06, 0x07, 0x04, 0x06);
    peer(w, 2);
    if (below(w, 2)) {
        EMIT(w, OP_OUT, LPT, 2, 0, below(w, 32), 14, 1, mostly(w, 0x04),
             mostly(w, 0x06));
    } else if (below(w, 2)) {
        EMIT(w, OP_OUT, LPT, 2, 0, 2, 14, 2, 0x26, 0x22, 0x20);
    }
}

static void parallel(Writer *w)
{
    if (below(w, 2)) {
        out(w, LPT, ECP_ECR, 0x34);
        out(w, LPT, 2, mostly(w, ONE_OF(w, 0x04, 0x0c, 0x14, 0x1c, 0x24)));
    }
    if (below(w, 2)) {
        dma(w, 3, ONE_OF(w, 0x48, 0x44, 0x58), 1 << below(w, 14));
    }
    out(w, LPT, ECP_ECR, below(w, 2) ? any(w) : ONE_OF(w, 0x48, 0x68, 0x60));
    do {
        burst(w, LPT,
              ONE_OF(w, 0, 1, 2, 2, 3, 4, 7, ECP_FIFO, ECP_FIFO, ECP_FIFO + 1,
                     ECP_ECR));
        if (!below(w, 3)) {
            peer(w, 2);
        }
        meddle(w);
    } while (below(w, 4));
}

/* In a handshake: this byte is for the data register, not the control one. */
#define D(byte) (0x100 | (byte))

#define HANDSHAKE(w, repeats, ...)                           \
    handshake(w, repeats, (const uint16_t[]){ __VA_ARGS__ }, \
              G_N_ELEMENTS(((const uint16_t[]){ __VA_ARGS__ })))

static void handshake(Writer *w, uint8_t repeats, const uint16_t *writes,
                      unsigned count)
{
    Step step = { OP_HANDSHAKE, { repeats, count } };

    g_assert(count <= HANDSHAKE_BYTES);
    for (unsigned i = 0; i < count; i++) {
        step.arg[2 + i / 8] |= (writes[i] >> 8) << i % 8;
        step.arg[STEP_ARGS - HANDSHAKE_BYTES + i] = writes[i];
    }
    emit(w, step);
}

static void dac(Writer *w)
{
    do {
        uint8_t strobe = ONE_OF(w, 0x0c, 0x05, 0x06);

        HANDSHAKE(w, mostly(w, below(w, 12)), D(any(w)), strobe, 0x04,
                  D(any(w)), strobe, 0x04);
        burst(w, LPT, below(w, 2));
        timing(w);
        meddle(w);
    } while (below(w, 4));
}

typedef struct ZipDriver {
    Writer *w;
    bool imm;
    bool epp;
} ZipDriver;

/* Connects, and selects the drive or now and then resets it. */
static void zip_select(ZipDriver zip)
{
    Writer *w = zip.w;
    bool reset = !below(w, 16);

    if (zip.imm) {
        HANDSHAKE(w, 0, 0x0c, D(0xaa), D(0x55), D(0), D(0xff), D(0x87), D(0x78),
                  D(mostly(w, zip.epp ? 0x28 : 0xe0)), 0x0d, 0x0c, D(0xff));
        HANDSHAKE(w, 0, 0x04, D(reset ? 0x40 : 0xc0), 0x0c, 0x0d, 0x0c);
        return;
    }
    HANDSHAKE(w, 0, 0x0c, D(0), 4, 0x0c, D(0x3c), 4, 0x0c, D(0x20), 4, 0x0c);
    HANDSHAKE(w, 0, D(0x0f), 4, 0x0c);
    HANDSHAKE(w, 0, D(0), 6, 4, 0x0c, D(0x3c), 6, 4, 0x0c);
    HANDSHAKE(w, 0, D(0x20), 6, 4, 0x0c, D(zip.epp ? 0xcf : 0x8f), 6, 4, 0x0c);
    HANDSHAKE(w, 0, D(0x40), 0x0e, 0x0c, D(reset ? 0x40 : 0x80), 0x08, 0x0c);
}

static void zip_send(ZipDriver zip, uint8_t repeats, uint8_t a, uint8_t b)
{
    if (zip.epp) {
        out(zip.w, LPT, 2, 0x04);
        EMIT(zip.w, OP_OUT, LPT, 4, repeats ? below(zip.w, 3) : 0,
             repeats ? repeats : 1, 0, 1, a, b);
    } else if (zip.imm) {
        HANDSHAKE(zip.w, repeats, 0x04, D(a), 0x05, D(b), 0x00);
    } else {
        HANDSHAKE(zip.w, repeats, 0x0c, D(a), 0x0e, 0x0c, D(b), 0x0e, 0x0c);
    }
}

static void zip_receive(ZipDriver zip, uint8_t repeats)
{
    Writer *w = zip.w;

    if (zip.epp) {
        out(w, LPT, 2, 0x24);
        EMIT(w, OP_IN, LPT, 4, below(w, 3), repeats);
    } else if (zip.imm) {
        HANDSHAKE(w, 0, 0x04, D(below(w, 2)), 0x06, 0x07, 0x06);
        HANDSHAKE(w, repeats, 0x06, 0x05, 0x04);
        HANDSHAKE(w, 0, 0x0c, 0x0e, 0x04);
    } else {
        HANDSHAKE(w, repeats, 0x04, 0x06, 0x04);
    }
}

static void zip_command(ZipDriver zip)
{
    Writer *w = zip.w;
    uint8_t cdb[10] = {
        mostly(w, ONE_OF(w, 0x28, 0x28, 0x2a, 0x2a, 0x2a, 0x08, 0x0a, 0x00,
                         0x03, 0x12, 0x15, 0x1a, 0x1b, 0x1e, 0x25, 0x35)),
        mostly(w, 0),
        [4] = mostly(w, 0),
        [7] = !below(w, 8),
        [8] = mostly(w, 1),
    };
    size_t length = cdb[0] < 0x20 ? 6 : 10;

    if (length == 6) {
        cdb[4] = ONE_OF(w, 1, 1, 2, 3, 18, 0);
    }
    zip_select(zip);
    for (size_t i = 0; i < length; i += 2) {
        zip_send(zip, 0, cdb[i], cdb[i + 1]);
    }
    meddle(w);
    if (cdb[0] == 0x2a || cdb[0] == 0x0a || cdb[0] == 0x15) {
        zip_send(zip, ONE_OF(w, 20, 140, 140), any(w), any(w));
        meddle(w);
    }
    if (!below(w, 8)) {
        random_step(w, OP_ZIP_DISK);
    }
    zip_receive(zip, ONE_OF(w, 20, 140, 140, 140));
}

/* The first command after a reset only collects the unit attention. */
static void zip_drive(Writer *w, bool imm)
{
    ZipDriver zip = { w, imm, below(w, 2) };

    zip_command(zip);
    zip_command(zip);
}

/* Gives the LPC47N227's runtime block, or a game port, an address. */
static void other_function(Writer *w)
{
    if (below(w, 2)) {
        EMIT(w, OP_CONFIG, ONE_OF(w, 0x30, 0x2b, 0x1e), 0,
             ONE_OF(w, 0x80, 0x82));
    }
    do {
        burst(w, below(w, SIO_SLOTS), any(w) & 0x0f);
    } while (below(w, 4));
}

/* Those of a stand-alone controller come first. */
#define FDC_PHRASES 12
static void (*const phrases[])(Writer *w) = {
    fdc_start,  fdc_seek,    fdc_transfer, fdc_transfer, fdc_transfer,
    fdc_format, fdc_control, fdc_control,  fdc_port,     timing,
    host,       host,        config,       config,       uart,
    uart,       negotiate,   parallel,     parallel,     other_function,
};

void generate_phrase(GArray *steps, GRand *rand, const Menu *menu)
{
    Writer w = { steps, rand };

    if (menu->damage && !below(&w, 3)) {
        damage(&w);
    } else if (menu->peripheral == PERIPHERAL_DAC && below(&w, 2)) {
        dac(&w);
    } else if ((menu->peripheral == PERIPHERAL_ZIP_PPA ||
                menu->peripheral == PERIPHERAL_ZIP_IMM) &&
               below(&w, 4)) {
        zip_drive(&w, menu->peripheral == PERIPHERAL_ZIP_IMM);
    } else {
        phrases[below(&w, menu->superio ? ARRAY_SIZE(phrases) : FDC_PHRASES)](
            &w);
    }
}

void generate_input(GArray *steps, GRand *rand, const Menu *menu)
{
    Writer w = { steps, rand };

    if (!below(&w, 4)) {
        EMIT(&w, OP_DISK, 0, any(&w));
    }
    if (!menu->superio || below(&w, 2)) {
        fdc_start(&w);
    }
    while (steps->len < MAX_STEPS / 2) {
        generate_phrase(steps, rand, menu);
    }

    /* Also in the middle of an operation. */
    for (int i = 0; menu->damage && i < 4; i++) {
        unsigned end = steps->len;

        damage(&w);
        while (end < steps->len) {
            Step step = g_array_index(steps, Step, steps->len - 1);

            g_array_set_size(steps, steps->len - 1);
            g_array_insert_val(steps, end * (i + 1) / 5, step);
            end++;
        }
    }
}
