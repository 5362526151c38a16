; The parts of the PC that the floppy needs: interrupts, a timer and DMA.
; SPDX-License-Identifier: GPL-2.0-or-later

PIC_COMMAND     equ 0x20
PIC_DATA        equ 0x21
PIC_POLL        equ 0x0c
PIC_PENDING     equ 0x80
TIMER_IRQ       equ 0           ; 18.2 ticks a second
FLOPPY_IRQ      equ 6

board_set_up:
        outb PIC_COMMAND, 0x11  ; edge-triggered; three more words follow
        outb PIC_DATA, 0x08     ; vectors, unused
        outb PIC_DATA, 0x04     ; the second controller is on IRQ 2
        outb PIC_DATA, 0x03     ; no end-of-interrupt commands
        outb PIC_DATA, ~(1 << TIMER_IRQ | 1 << FLOPPY_IRQ) & 0xff

        outb 0x43, 0x34         ; timer 0 divides by 65536
        outb 0x40, 0
        outb 0x40, 0

        outb 0x0d, 0            ; reset both DMA controllers
        outb 0xda, 0
        outb 0xd6, 0xc0         ; the first reaches the bus through channel 4
        outb 0xd4, 0
        ret

; Waits for the floppy's interrupt.  Sets the carry flag after CX ticks.
await_floppy:
        outb PIC_COMMAND, PIC_POLL
        in al, dx
        cmp al, PIC_PENDING | FLOPPY_IRQ
        je .done
        cmp al, PIC_PENDING | TIMER_IRQ
        jne await_floppy
        loop await_floppy
        stc
.done:  ret

; Sets channel 2 to put one sector at BOOT_SECTOR.
dma_expect_sector:
        outb 0x0a, 0x06         ; mask it
        outb 0x0b, 0x46         ; single transfers, to memory
        outb 0x0c, 0            ; low bytes first
        outb 0x04, BOOT_SECTOR & 0xff
        outb 0x04, BOOT_SECTOR >> 8
        outb 0x81, 0
        outb 0x05, (SECTOR_SIZE - 1) & 0xff
        outb 0x05, (SECTOR_SIZE - 1) >> 8
        outb 0x0a, 0x02         ; unmask it
        ret
