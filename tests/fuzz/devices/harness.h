/*
 * The device fuzzer, which runs inside QEMU and plays both guest and host.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_FUZZ_HARNESS_H
#define SUPERIO_FUZZ_HARNESS_H

#include "hw/superio/chip.h"
#include "step.h"

/* machine.c */

extern SioChip *fuzz_chip;
extern GPtrArray *fuzz_devices; /* ours, in the order of a saved state */
extern int64_t fuzz_now_ns;     /* the virtual clock */

G_NORETURN void fuzz_fail(const char *fmt, ...) G_GNUC_PRINTF(1, 2);
void machine_attach(DeviceState *fuzzer);
void machine_watch(bool on);
void machine_settle(void);
void machine_reset(void);
void machine_set_running(bool running);
uint32_t port_in(uint16_t port, unsigned size);
void port_out(uint16_t port, unsigned size, uint32_t value);
bool clock_run_next_timer(int64_t limit_ns);
void clock_advance(int64_t ns, bool late);

/* guest.c */

#define FDC_RESULT_MAX 16
extern uint8_t guest_result[FDC_RESULT_MAX];

uint16_t guest_port(unsigned slot, unsigned offset);
void guest_config(uint8_t index, uint8_t keep, uint8_t flip);
void guest_fdc_send(const uint8_t *bytes, unsigned count);
void guest_fdc_move(unsigned count, int64_t pause_ns);
void guest_fdc_wait(unsigned timers);
void guest_dma(unsigned channel, uint8_t mode, uint32_t address,
               uint16_t count);
void guest_fill_buffer(const uint8_t *id, const uint8_t *increment);
void guest_check_chip(void);

/* disks.c */

void disks_init(const char *dir);
void disks_change(unsigned unit, unsigned image, bool read_only);
void disks_change_zip(bool insert, bool failing);
void disks_note_damage(void);
void disks_restore(void);
const uint8_t *disks_first_sector(void);

/* peers.c */

void peer_send(unsigned index, const uint8_t *bytes, unsigned count);
void peer_set(unsigned index, uint8_t room, uint8_t event, uint8_t lines);
void peers_restore(void);

/* knobs.c */

void knob_turn(const uint8_t *arg);
void knobs_restore(void);
void knobs_inspect(unsigned device);

/* state.c */

void state_init(void);
void state_restore(void);
void state_migrate(void);
void state_snapshot(bool restore);
void state_load_damaged(const Step *steps, size_t count);

/* run.c */

void run_input(const uint8_t *data, size_t size, const Menu *menu);

/* mutate.c */

/* Runs libFuzzer with the blank-separated @options, and returns its status. */
int run_libfuzzer(const char *options, const Menu *menu);

#endif
