/*
 * The layout of the ROM, and of its page of RAM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
OUTPUT_FORMAT("binary")

/* Both are reached through GS, which is 0. */
ivt = 0;
bda = 0x400;

/* A page of its own: under TCG, a store to a page that holds code is slow. */
ram_size = 0x1000;
ram_paragraphs = ram_size / 16;

SECTIONS
{
    .text 0 : { KEEP(*(.header)) *(.text .text.*) }

    . = ALIGN(16);
    ram_start = ABSOLUTE(.);
    .data : { *(.rodata .rodata.* .data .data.*) }
    data_size = ABSOLUTE(.) - ram_start;
    .bss : { *(.bss .bss.* COMMON) }
    ASSERT(. <= ram_start + 0x200, "the variables leave too little stack")

    /DISCARD/ : { *(*) }
}

ram_start_paragraph = ram_start / 16;
zeroed_size = ram_size - data_size;

/* The guest's interrupt handlers run on these too. */
printer_stack = ram_start + 0x800;
diskette_stack = ram_start + ram_size;
