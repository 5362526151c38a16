/*
 * What the floppy controller's tests share: machines, disks and assertions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_FDC_BENCH_H
#define SUPERIO_QTEST_FDC_BENCH_H

#include "lib/config.h"
#include "lib/fdc.h"

/* For what the core does the same for all: a chip of each maker, or any one. */
#define FAMILIES (SIO_PC87334 | SIO_FDC37C669 | SIO_I82078_64)
#define ONE_CHIP SIO_PC87334

#define US 1000LL
#define MS 1000000LL

#define SECTOR ((size_t)512)
#define TRACK (18 * SECTOR)

/* Sizes of raw images, in KiB, and two other things to put in a drive. */
enum {
    DISK_NONE = 0,
    DISK_ODD = 1,
    DISK_360 = 360,
    DISK_720 = 720,
    DISK_1200 = 1200,
    DISK_1440 = 1440,
    DISK_2880 = 2880,
};

/*
 * DISK_ODD is a 500 kb/s disk in a format that can hold anything. These are
 * its cylinders, on side 0. Each byte of a sector is its R.
 */
enum {
    ODD_MARKS,    /* 1-9; 3 and 4 are deleted */
    ODD_ERRORS,   /* 1-9; 2 has a bad data CRC, 4 a bad ID CRC, 6 no data */
    ODD_FM,       /* 1-26, of 128 bytes, in FM */
    ODD_BAD,      /* 1-9, with C = FFh */
    ODD_SHUFFLED, /* 1 4 2 5 3 */
    ODD_NO_IDS,   /* 1-9, all with a bad ID CRC */
    ODD_BLANK,
};

/* Makes a disk, and returns its path. Raw ones get a pattern from @name. */
const char *make_disk(SioMachine *m, const char *name, unsigned kind);

/* The options of drive "fd@unit". @props starts with a comma, or is empty. */
char *drive_options(SioMachine *m, unsigned unit, unsigned kind,
                    const char *props);

/* Starts a machine with the disk "0" in drive 0, and touches nothing. */
SioFd power_on(SioMachine *m, const char *props, unsigned kind);

/* The same, and then makes it ready at the disk's data rate. */
SioFd start(SioMachine *m, const char *props, unsigned kind);

/* As power_on(), with a 1.44M disk in each of @count drives. */
SioFd power_on_drives(SioMachine *m, const char *props, unsigned count);

/* As power_on() with a 1.44M disk, in "ps2" or "model30" mode. */
SioFd power_on_in_mode(SioMachine *m, const char *props, const char *mode);

void eject(SioMachine *m);
void insert(SioMachine *m, const char *path);
void inject(SioMachine *m, const char *faults);

/* The present content of the file @name. */
GBytes *file_bytes(SioMachine *m, const char *name);

/* Asserts that the file @name has these bytes at @offset. */
void assert_on_disk(SioMachine *m, const char *name, size_t offset,
                    const void *bytes, size_t size);
void assert_unchanged(SioMachine *m, const char *name, GBytes *before);
void assert_filled(const uint8_t *bytes, size_t size, uint8_t value);

/* Asserts what the log has gained; "*" in @pattern stands for anything. */
void assert_log(SioMachine *m, const char *pattern);

/* Where the head of a drive really is. */
int head_position(SioMachine *m, unsigned unit);

/* Sends Read ID until sector @r has passed. */
void turn_to(SioFd *fd, unsigned r);

/* Asserts that selecting @unit reads from the raw image @disk. */
void assert_reaches(SioFd *fd, unsigned unit, const char *disk);

/* These look without waking the controller. */
void assert_asleep(SioMachine *m, bool asleep);
void assert_sleeps_after(SioMachine *m, int64_t ns);

#define assert_register(fd, name, mask, value) \
    g_assert_cmphex(sio_fd_in(fd, SIO_FD_##name) & (mask), ==, value)
#define assert_msr(fd, value) assert_register(fd, MSR, 0xff, value)
#define assert_command(fd, command, ...) \
    sio_fd_expect(sio_fd_command(fd, command), __VA_ARGS__)

/* Within 2% */
#define assert_about(ns, expected_ns)                                       \
    g_assert_cmpfloat_with_epsilon((double)(ns) / (double)(expected_ns), 1, \
                                   0.02)

/* Room for any transfer. */
extern uint8_t data[65536];

#define read_dma(fd, size, ...) sio_fd_dma_in(fd, data, size, __VA_ARGS__)
#define write_dma(fd, size, ...) sio_fd_dma_out(fd, data, size, __VA_ARGS__)

/* Fills @size bytes of data[] with a pattern that has no FFh. */
void fill_data(size_t size, unsigned seed);

void add_control_tests(void);
void add_diagnostics_tests(void);
void add_drivers_tests(void);
void add_faults_tests(void);
void add_fifo_tests(void);
void add_intel_tests(void);
void add_lenient_tests(void);
void add_national_tests(void);
void add_protection_tests(void);
void add_read_tests(void);
void add_registers_tests(void);
void add_scan_tests(void);
void add_script_tests(void);
void add_seek_tests(void);
void add_smsc_tests(void);
void add_tear_tests(void);
void add_timing_tests(void);
void add_write_tests(void);

#endif
