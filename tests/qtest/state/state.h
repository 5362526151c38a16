/*
 * What the tests of whole chips' saved states, and of host faults, share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_STATE_H
#define SUPERIO_QTEST_STATE_H

#include "floppy/files.h"
#include "floppy/samples.h"
#include "lib/config.h"
#include "lib/fdc.h"
#include "lib/qtest-compat.h"

#define SECTOR ((size_t)512)
#define SIZE_1440K (2880 * SECTOR)

#define ENDS_WELL "0? 00 00 ?? ?? ?? ??"

/* Without DMA there is no terminal count, so a transfer ends like this. */
#define ENDS_AT_EOT "4? 80 00 ?? ?? ?? ??"

#define LPT_DATA 0x378
#define LPT_STATUS 0x379
#define LPT_CONTROL 0x37a
#define LPT_FIFO 0x778
#define LPT_ECR 0x77a

/* The register and the value that put the second UART at 2F8h or 2E8h. */
uint8_t com2_register(const SioMachine *m);
uint8_t com2_value(const SioMachine *m, uint16_t base);

void add_cell_tests(void);
void add_fixture_tests(void);
void add_host_tests(void);
void add_peripheral_tests(void);
void add_refusal_tests(void);
void add_script_tests(void);
void add_snapshot_tests(void);
void add_subsection_tests(void);

#endif
