; Workloads that move 128 KiB through a port, polling before every byte.
;
; SPDX-License-Identifier: GPL-2.0-or-later

%ifndef UART
%define UART 0x3f8
%endif
%ifndef LPT
%define LPT 0x378
%endif

DLM             equ UART + 1
FCR             equ UART + 2
LCR             equ UART + 3
MCR             equ UART + 4
LSR             equ UART + 5

LSR_DR          equ 0x01
LSR_THRE        equ 0x20

LPT_STATUS      equ LPT + 1
LPT_CONTROL     equ LPT + 2

LPT_NOT_BUSY    equ 0x80
LPT_SELECTED    equ 0x0c
LPT_STROBE      equ 0x01

BLOCK_BYTES     equ 4096                ; a lap of the clock
BLOCKS          equ 32

; Runs the routine %2 on each block of the segment %1, at ES:0.
%macro  each_block 2
        mov bp, %1
%%next: mov es, bp
        call %2
        add bp, BLOCK_BYTES / 16
        cmp bp, %1 + BLOCKS * BLOCK_BYTES / 16
        jb %%next
%endmacro

serial_out:
        call uart_init
        call generate_blocks
.pass:  call clock_start
        each_block PATTERN, uart_send_block
        dec word [passes_left]
        jnz .pass
        jmp uart_drain

; The clock starts once the host has begun to send.
serial_in:
        call uart_init
        call generate_blocks
        each_block RECEIVED, wipe_block
        outb DEBUG_CONSOLE, 'R'
        mov dx, LSR
.wait:  in al, dx
        test al, LSR_DR
        jz .wait
.pass:  call clock_start
        each_block RECEIVED, uart_receive_block
        each_block RECEIVED, check_block
        dec word [passes_left]
        jnz .pass
        ret

printer_out:
        call mask_interrupts
        outb LPT_CONTROL, LPT_SELECTED
        call generate_blocks
.pass:  call clock_start
        each_block PATTERN, print_block
        dec word [passes_left]
        jnz .pass
        ret

generate_blocks:
        mov dword [generator], SEED
        each_block PATTERN, .block
        ret
.block: mov cx, BLOCK_BYTES / 4
        jmp generate

; This also makes the host map the pages, before the clock runs.
wipe_block:
        xor di, di
        xor eax, eax
        mov cx, BLOCK_BYTES / 4
        rep stosd
        ret

check_block:
        lea ax, [bp + PATTERN - RECEIVED]
        mov fs, ax
        mov cx, BLOCK_BYTES / 4
        jmp compare

; 115200 baud, 8N1, and FIFOs with the trigger level that suits QEMU best.
uart_init:
        call mask_interrupts
        outb LCR, 0x80
        outb UART, 1
        outb DLM, 0
        outb LCR, 0x03
        outb FCR, 0xc7
        outb MCR, 0x03
        ret

uart_send_block:
        xor si, si
        mov cx, BLOCK_BYTES
        call uart_send
        jmp clock_lap

; Sends CX bytes from ES:SI.
uart_send:
        mov dx, LSR
        in al, dx
        test al, LSR_THRE
        jz uart_send
        mov dx, UART
        es lodsb
        out dx, al
        loop uart_send
        ret

uart_drain:
        mov dx, LSR
        in al, dx
        test al, LSR_THRE
        jz uart_drain
        ret

uart_receive_block:
        xor di, di
        mov cx, BLOCK_BYTES
.next:  mov dx, LSR
        in al, dx
        test al, LSR_DR
        jz .next
        mov dx, UART
        in al, dx
        stosb
        loop .next
        jmp clock_lap

print_block:
        xor si, si
        mov cx, BLOCK_BYTES
        call print
        jmp clock_lap

; Prints CX bytes from ES:SI.
print:  mov dx, LPT_STATUS
        in al, dx
        test al, LPT_NOT_BUSY
        jz print
        mov dx, LPT
        es lodsb
        out dx, al
        outb LPT_CONTROL, LPT_SELECTED | LPT_STROBE
        mov al, LPT_SELECTED
        out dx, al
        loop print
        ret
