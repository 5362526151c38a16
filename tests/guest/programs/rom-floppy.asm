; A ROM that drives the floppy controller by interrupts. It puts these on the
; debug console:
;   the result of a read by DMA, and its data;
;   the result of a read that runs off its track, sent as SeaBIOS sends it;
;   the data of a read without DMA, a byte for each interrupt, and its result.
; SPDX-License-Identifier: GPL-2.0-or-later

IRQ             equ 6
DOR             equ 0x3f2
MSR             equ 0x3f4
MSR_RQM         equ 0x80
MSR_NON_DMA     equ 0x20
FIFO            equ 0x3f5
CCR             equ 0x3f7
DEBUG_CONSOLE   equ 0xe9
BUFFER          equ 0x8000
DMA_BYTES       equ 2 * 512

%include "outb.inc"

; send BYTE...: sends commands.
%macro send 1+
        mov si, %%bytes
        mov cx, %%end - %%bytes
        call send_bytes
        jmp %%end
%%bytes: db %1
%%end:
%endmacro

main:   outb 0x0d, 0                    ; reset the 8237
        outb 0xd6, 0xc0                 ; it reaches the bus through channel 4
        outb 0xd4, 0
        outb CCR, 0
        outb DOR, 0x1c
        call await
%rep 4
        call sense_interrupt
%endrep
        send 0x03, 0xdf, 0x02, 0x0f, 0, 5       ; Specify; Seek
        call await
        call sense_interrupt

        call expect_dma
        send 0x46, 0, 5, 0, 1, 2, 18, 0x1b, 0xff
        call show_result
        mov si, BUFFER
        mov cx, DMA_BYTES
        mov dx, DEBUG_CONSOLE
        rep es outsb

        call expect_dma
        send 0xe6, 0, 5, 0, 18, 2, 19, 0x1b, 0xff
        call show_result

        send 0x03, 0xdf, 0x03, 0x46, 0, 5, 0, 3, 2, 3, 0x1b, 0xff
show_result:
        call await
        mov cx, 7
.next:  call await_request
        in al, dx
        out DEBUG_CONSOLE, al
        loop .next
        ret

interrupt:
        mov dx, MSR
        in al, dx
        test al, MSR_NON_DMA
        jnz .data
        inc bp
        ret
.data:  call await_request
        in al, dx
        out DEBUG_CONSOLE, al
        ret

sense_interrupt:
        send 0x08
%rep 2
        call await_request
        in al, dx
%endrep
        ret

send_bytes:
        call await_request
        outsb
        loop send_bytes
        ret

; Leaves the FIFO's port in DX.
await_request:
        mov dx, MSR
        in al, dx
        test al, MSR_RQM
        jz await_request
        mov dx, FIFO
        ret

expect_dma:
        outb 0x0b, 0x46                 ; channel 2, to memory
        outb 0x0c, 0
        outb 0x04, BUFFER & 0xff
        outb 0x04, BUFFER >> 8
        outb 0x81, 0
        outb 0x05, (DMA_BYTES - 1) & 0xff
        outb 0x05, (DMA_BYTES - 1) >> 8
        outb 0x0a, 0x02
        ret

%include "rom.inc"
