/*
 * The PC87334's configuration registers and pins.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIPS_PC87334_H
#define HW_SUPERIO_CHIPS_PC87334_H

#include "hw/superio/superio.h"

#define TYPE_PC87334 "pc87334"
OBJECT_DECLARE_SIMPLE_TYPE(Pc87334, PC87334)

struct Pc87334 {
    SioSuperio parent_obj;

    int32_t straps;
    uint8_t ecp_dma;
    int mode;
};

#define STRAPS_OPEN (-1)                /* the user gave none */
#define CRYSTAL_START_NS (8 * SCALE_MS) /* 2.7.1 */

/* The input pins, as bits of SioConfig.pins. */
enum {
    PIN_PNF = 1 << 0,
    PIN_PWDN = 1 << 1
};

/* FAR.PARALLEL: 378h, 3BCh and 278h. */
enum {
    LPTB,
    LPTA,
    LPTC
};

/* IRC.PINS. The other codes take pins from the IDE interface. */
enum {
    SIR_NO_PINS,
    SIR_UART_PINS
};

/* ASC.MODE */
enum {
    ASC_MODEL30,
    ASC_PS2,
    ASC_AT = 3
};

REG8(FER, 0x00) /* Function Enable Register */
FIELD(FER, PARALLEL, 0, 1)
FIELD(FER, UART1, 1, 1)
FIELD(FER, UART2, 2, 1)
FIELD(FER, FDC, 3, 1)
FIELD(FER, FOUR_DRIVES, 4, 1)   /* through an external decoder */
FIELD(FER, FDC_SECONDARY, 5, 1) /* at 370h, not 3F0h */
FIELD(FER, IDE, 6, 1)
FIELD(FER, IDE_SECONDARY, 7, 1) /* at 170h, not 1F0h */
REG8(FAR, 0x01)                 /* Function Address Register */
FIELD(FAR, PARALLEL, 0, 2)      /* LPTB, LPTA or LPTC */
FIELD(FAR, UART1, 2, 2)         /* COM1 to COM4 */
FIELD(FAR, UART2, 4, 2)         /* COM1 to COM4 */
FIELD(FAR, COM34, 6, 2)         /* the addresses of COM3 and COM4 */
REG8(PTR, 0x02)                 /* Power and Test Register */
FIELD(PTR, POWER_DOWN, 0, 1)    /* stops the FDC, the UARTs and the ECP */
FIELD(PTR, STOP_CRYSTAL, 1, 1)  /* while no function needs it */
FIELD(PTR, NO_PWDN, 2, 1)       /* ignore /PWDN (Table 2-11 only) */
FIELD(PTR, LPTB_IRQ7, 3, 1)     /* LPTB has IRQ 7, not IRQ 5 */
FIELD(PTR, UART1_TEST, 4, 1)    /* the baud clock goes to SOUT */
FIELD(PTR, UART2_TEST, 5, 1)
FIELD(PTR, LOCK, 6, 1)       /* every register, until reset */
FIELD(PTR, EXTENDED, 7, 1)   /* the parallel port is bidirectional */
REG8(FCR, 0x03)              /* Function Control Register */
FIELD(FCR, DRATE_PINS, 0, 1) /* data rate outputs, not media sense */
FIELD(FCR, IDE_DMA, 1, 1)    /* a DMA acknowledge opens the IDE buffers */
FIELD(FCR, PPM, 2, 1)        /* a floppy drive can use the printer connector */
FIELD(FCR, PPM_FLOAT, 3, 1)  /* that connector floats */
FIELD(FCR, EXCHANGE, 4, 1)   /* swaps drives 0 and 1 */
FIELD(FCR, ZWS, 5, 1)        /* zero wait states */
FIELD(FCR, PWDN_PIN, 6, 1)   /* the /PWDN pin is in use */
FIELD(FCR, MFM_PIN, 7, 1)    /* chooses between IOCHRDY and MFM */
REG8(PCR, 0x04)              /* Printer Control Register */
FIELD(PCR, EPP, 0, 1)
FIELD(PCR, EPP_1_9, 1, 1) /* EPP version 1.9, not 1.7 */
FIELD(PCR, ECP, 2, 1)
FIELD(PCR, ECP_CLOCK, 3, 1) /* it runs on in power-down */
FIELD(PCR, IRQ_LEVEL, 4, 1) /* a level, not a pulse (7.3 only) */
FIELD(PCR, IRQ_INVERT, 5, 1)
FIELD(PCR, IRQ_OPEN_DRAIN, 6, 1)
REG8(PMC, 0x06)                  /* Power Management Control Register */
FIELD(PMC, IDE_FLOAT, 0, 1)      /* the IDE pins float in power-down */
FIELD(PMC, FDC_FLOAT, 1, 1)      /* so do the FDC's */
FIELD(PMC, UART_FLOAT, 2, 1)     /* so do the UARTs' */
FIELD(PMC, ECP_DMA, 3, 1)        /* the ECP's DMA pins are in use */
FIELD(PMC, PD_IDLE_PINS, 4, 1)   /* PD and IDLE take drive 1's pins */
FIELD(PMC, SELECTIVE_LOCK, 5, 1) /* see pc87334_locked() */
FIELD(PMC, PPM_FLOAT, 6, 1)      /* the connector floats in power-down */
REG8(TUP, 0x07)                  /* Tape, UARTs and Parallel Port Register */
FIELD(TUP, CLK48, 0, 1)          /* the clock is 48 MHz, not 24 */
FIELD(TUP, FDC_2MBPS, 1, 1)      /* data rate 3 is 2 Mb/s */
FIELD(TUP, EPP_TIMEOUT_IRQ, 2, 1)
FIELD(TUP, UART1_MIDI, 3, 1) /* 24 MHz is divided by 12, not 13 */
FIELD(TUP, UART2_MIDI, 4, 1)
FIELD(TUP, PD, 5, 1)        /* read-only: the FDC is powered down */
FIELD(TUP, IDLE, 6, 1)      /* read-only: the FDC is idle */
FIELD(TUP, HIDE_IDLE, 7, 1) /* masks the IDLE pin */
REG8(SID, 0x08)             /* Super I/O Identification Register */
FIELD(SID, REVISION, 0, 3)
FIELD(SID, ID, 3, 5)
REG8(ASC, 0x09)                /* Advanced Super I/O Configuration Register */
FIELD(ASC, ADRATE0_PIN, 0, 1)  /* ADRATE0 takes the pin of IRQ 5 */
FIELD(ASC, DR23_PIN, 1, 1)     /* /DR23 takes the pin of /DRV2 */
FIELD(ASC, ENHANCED_TDR, 2, 1) /* drive ID and exchange in the TDR */
FIELD(ASC, PNF, 3, 1)          /* read-only: the Printer Not Floppy pin */
FIELD(ASC, CNFGA3, 5, 1)       /* bit 3 of the ECP's CNFGA */
FIELD(ASC, MODE, 6, 2)         /* the FDC's register set */
REG8(IRC, 0x0e)                /* Infrared Configuration Register */
FIELD(IRC, SIR, 0, 1)          /* UART 2 sends serial infrared */
FIELD(IRC, HALF_DUPLEX, 1, 1)
FIELD(IRC, PINS, 2, 2)       /* whose pins infrared takes */
FIELD(IRC, PULSE_3_16, 4, 1) /* pulses of 3/16 bit, not 1.6 us */

SioObstacle sio_pc87334_find_obstacle(const SioChip *chip, SioSlot slot,
                                      SioNeed need);

#endif
