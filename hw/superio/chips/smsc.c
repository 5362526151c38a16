/*
 * Decodes the configuration registers that SMSC's two chips have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "smsc.h"

#define LOWEST_BASE 0x100

/* CR04.PARALLEL_MODE */
enum {
    MODE_SPP,
    MODE_EPP,
    MODE_ECP,
    MODE_ECP_EPP
};

/* CR0C.UART2_MODE */
enum {
    UART2_WIRE,
    UART2_IRDA,
    UART2_ASK
};

/* clang-format off */
#define F SIO_FIELD
const SioField sio_smsc_cr01_fields[] = {
    F(CR01, PARALLEL_POWER), F(CR01, PRINTER_MODE), F(CR01, UNLOCKED), { NULL }
};
const SioField sio_smsc_cr02_fields[] = {
    F(CR02, UART1_POWER), F(CR02, UART2_POWER), { NULL }
};
const SioField sio_smsc_cr07_fields[] = {
    F(CR07, BOOT_DRIVE), F(CR07, PARALLEL_AUTO_PD), F(CR07, UART2_AUTO_PD),
    F(CR07, UART1_AUTO_PD), F(CR07, FDC_AUTO_PD), { NULL }
};
const SioField sio_smsc_cr0c_fields[] = {
    F(CR0C, UART2_RX_INVERT), F(CR0C, UART2_TX_INVERT),
    F(CR0C, UART2_HALF_DUPLEX), F(CR0C, UART2_MODE), F(CR0C, UART1_HIGH_SPEED),
    F(CR0C, UART2_HIGH_SPEED), { NULL }
};
const SioField sio_smsc_cr26_fields[] = {
    F(CR26, PARALLEL_DMA), F(CR26, FDC_DMA), { NULL }
};
const SioField sio_smsc_cr27_fields[] = {
    F(CR27, PARALLEL_IRQ), F(CR27, FDC_IRQ), { NULL }
};
const SioField sio_smsc_cr28_fields[] = {
    F(CR28, UART2_IRQ), F(CR28, UART1_IRQ), { NULL }
};
const SioField sio_smsc_per_drive_fields[] = {
    { "FDD0", 0x03 }, { "FDD1", 0x0c }, { "FDD2", 0x30 }, { "FDD3", 0xc0 },
    { NULL }
};
#undef F
/* clang-format on */

/* Without power, a function still has its addresses (the notes to CR00-02). */
SioRoute sio_smsc_route(uint16_t base, bool powered)
{
    bool decoded = base >= LOWEST_BASE;

    return (SioRoute){
        .decoded = decoded,
        .enabled = decoded && powered,
        .base = decoded ? base : 0,
    };
}

void sio_smsc_route_dma(SioRoute *route, const SmscWiring *wiring,
                        unsigned code)
{
    route->has_dma = wiring->dma[code] != SIO_DMA_NONE;
    route->dma = route->has_dma ? wiring->dma[code] : 0;
}

static void decode_fdc(const uint8_t *regs, const SmscWiring *wiring,
                       SioResources *res)
{
    SioRoute *route = &res->route[SIO_SLOT_FDC];
    bool powered = GET(regs, CR00, FDC_POWER);

    *route = sio_smsc_route(regs[R_CR20] * 4, powered);
    route->irq = wiring->irq[GET(regs, CR27, FDC_IRQ)];
    sio_smsc_route_dma(route, wiring, GET(regs, CR26, FDC_DMA));

    res->fdc = (SioFdcConfig){
        .mode = GET(regs, CR03, IDENT) ? SIO_FDC_MODE_AT :
                GET(regs, CR03, MFM)   ? SIO_FDC_MODE_PS2 :
                                         SIO_FDC_MODE_MODEL30,
        .powered = powered,
        .auto_power_down = GET(regs, CR07, FDC_AUTO_PD),
        .reachable = 0x3,
        .swap = GET(regs, CR05, SWAP),
        .tdr = GET(regs, CR03, ENHANCED_TDR) ? SIO_FDC_TDR_DRIVE_TYPE :
                                               SIO_FDC_TDR_PLAIN,
        .drive_types = regs[R_CR06],
        .boot_drive = GET(regs, CR07, BOOT_DRIVE),
        .rate_tables = regs[R_CR0B],
        .non_burst = GET(regs, CR05, NON_BURST),
    };
}

static void decode_uarts(const uint8_t *regs, const SmscWiring *wiring,
                         SioResources *res)
{
    unsigned mode = GET(regs, CR0C, UART2_MODE);

    res->uart[0] = (SioUartConfig){
        .powered = GET(regs, CR02, UART1_POWER),
        .clocked = true,
        .midi = GET(regs, CR04, UART1_MIDI),
        .high_speed = GET(regs, CR0C, UART1_HIGH_SPEED),
    };
    res->uart[1] = (SioUartConfig){
        .powered = GET(regs, CR02, UART2_POWER),
        .clocked = true,
        .midi = GET(regs, CR04, UART2_MIDI),
        .high_speed = GET(regs, CR0C, UART2_HIGH_SPEED),
        .encoding = mode == UART2_IRDA ? SIO_UART_IRDA :
                    mode == UART2_ASK  ? SIO_UART_ASK :
                                         SIO_UART_WIRE,
        .half_duplex = GET(regs, CR0C, UART2_HALF_DUPLEX),
    };
    for (int i = 0; i < SIO_UARTS; i++) {
        SioRoute *route = &res->route[SIO_SLOT_SERIAL0 + i];

        *route = sio_smsc_route(regs[R_CR24 + i] * 4, res->uart[i].powered);
        route->irq = wiring->irq[i ? GET(regs, CR28, UART2_IRQ) :
                                     GET(regs, CR28, UART1_IRQ)];
    }
}

static void decode_parallel(const uint8_t *regs, const SmscWiring *wiring,
                            bool floppy, SioResources *res)
{
    static const SioParallelMode modes[] = {
        [MODE_SPP] = SIO_PARALLEL_BIDIRECTIONAL,
        [MODE_EPP] = SIO_PARALLEL_EPP,
        [MODE_ECP] = SIO_PARALLEL_ECP,
        [MODE_ECP_EPP] = SIO_PARALLEL_ECP_EPP,
    };
    SioRoute *route = &res->route[SIO_SLOT_PARALLEL];
    bool extended = !GET(regs, CR01, PRINTER_MODE);
    unsigned mode = GET(regs, CR04, PARALLEL_MODE);

    res->parallel = (SioParallelConfig){
        .mode = extended ? modes[mode] : SIO_PARALLEL_PRINTER,
        .pins = floppy ? SIO_PARALLEL_PINS_FLOPPY : SIO_PARALLEL_PINS_PORT,
        .powered = GET(regs, CR01, PARALLEL_POWER),
        .ecp_clocked = true,
        .epp_1_9 = !GET(regs, CR04, EPP_1_7),
        .fifo_threshold = GET(regs, CR0A, ECP_THRESHOLD),
        .cnfga = 0x10,
    };
    *route = sio_smsc_route(regs[R_CR23] * 4, res->parallel.powered);
    if (!floppy) {
        route->irq = wiring->irq[GET(regs, CR27, PARALLEL_IRQ)];
    }
    if (!floppy && extended && mode >= MODE_ECP) {
        sio_smsc_route_dma(route, wiring, GET(regs, CR26, PARALLEL_DMA));
    }
}

void sio_smsc_decode(const uint8_t *regs, const SmscWiring *wiring,
                     SmscParallelFdc parallel_fdc, SioResources *res)
{
    decode_fdc(regs, wiring, res);
    decode_uarts(regs, wiring, res);
    decode_parallel(regs, wiring,
                    parallel_fdc == SMSC_PPFD_DRIVE1 ||
                        parallel_fdc == SMSC_PPFD_BOTH,
                    res);
}

uint8_t sio_smsc_irq_code(const SmscWiring *wiring, uint8_t irq)
{
    const uint8_t *found = memchr(wiring->irq, irq, sizeof(wiring->irq));

    return found ? found - wiring->irq : 0;
}

uint8_t sio_smsc_dma_code(const SmscWiring *wiring, int channel)
{
    for (unsigned code = 0; code < ARRAY_SIZE(wiring->dma); code++) {
        if (wiring->dma[code] == channel) {
            return code;
        }
    }
    return 0;
}

void sio_smsc_preconfigure(SioSuperio *s, const SmscWiring *wiring)
{
    static const uint8_t parallel_modes[] = {
        [SIO_PORT_EPP] = MODE_EPP,
        [SIO_PORT_ECP] = MODE_ECP,
        [SIO_PORT_ECP_EPP] = MODE_ECP_EPP,
    };
    uint8_t *regs = s->config->regs;

    regs[R_CR02] = R_CR02_UART1_POWER_MASK | R_CR02_UART2_POWER_MASK;
    regs[R_CR20] = SIO_PC_FDC_BASE / 4;
    regs[R_CR23] = SIO_PC_LPT1_BASE / 4;
    regs[R_CR24] = SIO_PC_COM1_BASE / 4;
    regs[R_CR25] = SIO_PC_COM2_BASE / 4;
    regs[R_CR26] = sio_smsc_dma_code(wiring, SIO_PC_FDC_DMA) << 4 |
                   sio_smsc_dma_code(wiring, SIO_PC_ECP_DMA);
    regs[R_CR27] = sio_smsc_irq_code(wiring, SIO_PC_FDC_IRQ) << 4 |
                   sio_smsc_irq_code(wiring, SIO_PC_LPT1_IRQ);
    regs[R_CR28] = sio_smsc_irq_code(wiring, SIO_PC_COM1_IRQ) << 4 |
                   sio_smsc_irq_code(wiring, SIO_PC_COM2_IRQ);
    if (s->parallel_mode != SIO_PORT_SPP) {
        regs[R_CR01] &= ~R_CR01_PRINTER_MODE_MASK;
        regs[R_CR04] = parallel_modes[s->parallel_mode];
    }
}
