; The real-mode guest of scripts/bench: start-up, clock, data and report.
;
; nasm -DWORKLOAD=LABEL -DPASSES=N, and optionally FDC, UART or LPT to aim a
; driver at other ports. A workload calls clock_start and clock_lap round its
; transfers, and makes and compares the data while the clock is stopped.
;
; On the debug console it writes "B" when the boot sector starts and "R" when
; it is ready for the host. It ends with "D", the ticks of the ACPI timer (four
; bytes) and whether any data was wrong (one byte).
;
; SPDX-License-Identifier: GPL-2.0-or-later

DEBUG_CONSOLE   equ 0xe9
DEBUG_EXIT      equ 0x501
PIC_MASK        equ 0x21
PCI_ADDRESS     equ 0xcf8
PCI_DATA        equ 0xcfc
PIIX4_PMBA      equ 0x80000b40          ; 00:01.3, register 40h
PM_TIMER        equ 8
PM_TIMER_BITS   equ 0xffffff

SECTORS         equ 5                   ; of this program
SEED            equ 0x2545f491

; Segments of 128 KiB each.
PATTERN         equ 0x2000              ; what is sent, or is expected
RECEIVED        equ 0x4000

; TCG is slow to store into a page that holds code, so these lie apart.
STACK           equ 0x7000
        absolute 0x1000
timer_port:     resw 1
last_tick:      resd 1
generator:      resd 1
passes_left:    resw 1
cylinder:       resb 1
report:                                 ; as the host gets it
ticks:          resd 1
wrong:          resb 1
report_end:

%macro  outb 2
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

        section .text
        bits 16
        org 0x7c00

        mov al, 'B'
        out DEBUG_CONSOLE, al
        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, STACK
        cld
        mov ax, 0x0200 + SECTORS - 1
        mov bx, main
        mov cx, 2
        xor dh, dh
        int 0x13
        jnc main
quit:   outb DEBUG_EXIT, 0

        times 510 - ($ - $$) db 0
        dw 0xaa55

main:   mov dx, PCI_ADDRESS
        mov eax, PIIX4_PMBA
        out dx, eax
        mov dx, PCI_DATA
        in ax, dx
        and ax, 0xffc0
        add ax, PM_TIMER
        mov [timer_port], ax
        mov dword [ticks], 0
        mov byte [wrong], 0
        mov word [passes_left], PASSES

        call WORKLOAD

        outb DEBUG_CONSOLE, 'D'
        mov si, report
        mov cx, report_end - report
        rep outsb
        jmp quit

; These two clobber EAX and DX. The timer wraps in 4.6 s: laps must be shorter.
clock_start:
        mov dx, [timer_port]
        in eax, dx
        mov [last_tick], eax
        ret

clock_lap:
        mov dx, [timer_port]
        in eax, dx
        xchg eax, [last_tick]
        neg eax
        add eax, [last_tick]
        and eax, PM_TIMER_BITS
        add [ticks], eax
        ret

; Puts the next CX double words of a xorshift sequence at ES:0.
generate:
        mov eax, [generator]
        xor di, di
.next:  mov edx, eax
        shl edx, 13
        xor eax, edx
        mov edx, eax
        shr edx, 17
        xor eax, edx
        mov edx, eax
        shl edx, 5
        xor eax, edx
        stosd
        loop .next
        mov [generator], eax
        ret

; Compares CX double words at FS:0 and ES:0, and wipes those at ES:0.
compare:
        push cx
        xor si, si
        xor di, di
        fs repe cmpsd
        setne al
        or [wrong], al
        pop cx
        xor di, di
        xor eax, eax
        rep stosd
        ret

; For the drivers that poll.
mask_interrupts:
        outb PIC_MASK, 0xff
        ret

%include "floppy.inc"
%include "ports.inc"
%include "zip.inc"
%include "endings.inc"

        times SECTORS * 512 - ($ - $$) db 0
