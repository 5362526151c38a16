; A ROM that finds the Super I/O, brings it up from power-on, says so on COM1
; and prints the floppy's boot sector.
; SPDX-License-Identifier: GPL-2.0-or-later
;
;   nasm -I examples/firmware/ -o firmware.rom examples/firmware/firmware.asm
;   scripts/qemu-superio -bios firmware.rom -fda disk.img -nographic \
;       -device lpc47n227,preconfigured=off
;
; DS is the ROM and ES is the first 64 KiB of RAM.  Interrupts stay off: the
; program polls the interrupt controller.

ROM_SEGMENT     equ 0xf000
ROM_SIZE        equ 0x10000
STACK_TOP       equ 0x7000
BOOT_SECTOR     equ 0x7c00
SECTOR_SIZE     equ 512

        cpu 186

; outb PORT, VALUE.  With .nolist, a debugger shows the line that uses it.
%macro outb 2.nolist
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

; say TEXT...: prints a string that is given in place.
%macro say 1+
        jmp %%after
%%text: db %1, 0
%%after:
        push si
        mov si, %%text
        call print_string
        pop si
%endmacro

start:  cld
        mov ax, cs
        mov ds, ax
        xor ax, ax
        mov es, ax
        mov ss, ax
        mov sp, STACK_TOP

        call superio_find
        jc halt                         ; with no chip, there is no COM1
        call superio_set_up
        call board_set_up
        call com1_set_up

        say `Found `
        mov si, [bx + Chip.name]
        call print_string
        say ` at `
        mov ax, bp
        call print_word
        say `h\r\n`

        call floppy_read_boot_sector
        jc .failed
        say `Boot sector:\r\n`
        call print_boot_sector
        jmp .done
.failed:
        say `No readable disk in drive A\r\n`
.done:  say `Halted\r\n`

halt:   hlt
        jmp halt

print_boot_sector:
        mov si, BOOT_SECTOR
.byte:  es lodsb
        call print_byte
        test si, 15
        jz .line
        say ` `
        jmp .byte
.line:  say `\r\n`
        cmp si, BOOT_SECTOR + SECTOR_SIZE
        jb .byte
        ret

%include "superio.inc"
%include "board.inc"
%include "com1.inc"
%include "floppy.inc"

        times ROM_SIZE - 16 - ($ - $$) db 0xff
reset:  jmp ROM_SEGMENT:start
        times ROM_SIZE - ($ - $$) db 0xff
