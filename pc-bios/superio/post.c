/*
 * What the ROM does during the power-on self test.
 *
 * It leaves the floppy controller alone until the first call that needs it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "drive.h"
#include "services.h"

#define CMOS_INDEX 0x70
#define CMOS_NMI_DISABLE 0x80
#define CMOS_DATA 0x71
#define CMOS_DRIVE_TYPES 0x10

#define UART_LCR 3
#define LCR_8N1 0x03

#define ROM_BLOCK_SIZE 512

/* All of these are in entry.S, and so in the ROM's own segment. */
extern const char int08_entry[], int0e_entry[], int13_entry[], int17_entry[],
    int18_entry[], int19_entry[];
extern const FarPointer next_int08, next_int13, next_int17, next_int18,
    next_int19;
extern const uint8_t rom_blocks, rom_checksum;

static void hook(unsigned vector, const char *entry, const FarPointer *next)
{
    FarPointer old = ivt[vector];

    *(volatile __seg_fs FarPointer *)far_byte(in_rom(next), 0) = old;
    ivt[vector] = in_rom(entry);
}

/* Memory managers find ROMs by their checksums, and POST has changed ours. */
static void update_checksum(void)
{
    unsigned size = *far_byte(in_rom(&rom_blocks), 0) * ROM_BLOCK_SIZE;
    uint8_t sum = 0;

    for (unsigned i = 0; i < size; i++) {
        sum += *far_byte(in_rom(NULL), i);
    }
    *far_byte(in_rom(&rom_checksum), 0) -= sum;
}

static void find_drives(void)
{
    uint8_t types;

    outb(CMOS_INDEX, CMOS_NMI_DISABLE | CMOS_DRIVE_TYPES);
    types = inb(CMOS_DATA);
    drives[0] = (Drive){ .unit = 0, .type = types >> 4 };
    drives[1] = (Drive){ .unit = 1, .type = types & 0x0f };
    ivt[VECTOR_DISKETTE_TABLE] = in_rom(format_of_drive(drives[0].type));
}

/* A UART comes out of reset with five data bits, and SeaBIOS leaves it so. */
static void set_word_lengths(void)
{
    for (unsigned i = 0; i < ARRAY_SIZE(bda.serial_ports); i++) {
        uint16_t port = bda.serial_ports[i];

        if (port && inb(port + UART_LCR) == 0) {
            outb(port + UART_LCR, LCR_8N1);
        }
    }
}

void post(void)
{
    find_drives();
    set_word_lengths();

    hook(0x08, int08_entry, &next_int08);
    hook(0x13, int13_entry, &next_int13);
    hook(0x17, int17_entry, &next_int17);
    hook(0x18, int18_entry, &next_int18);
    hook(0x19, int19_entry, &next_int19);
    ivt[0x0e] = in_rom(int0e_entry);
    /* Where a hard disk's BIOS would have moved the diskette services. */
    ivt[0x40] = in_rom(int13_entry);
    update_checksum();
}
