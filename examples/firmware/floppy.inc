; Reads the first sector of drive A.  Failure sets the carry flag throughout.
; SPDX-License-Identifier: GPL-2.0-or-later

FDC_DOR         equ 0x3f2
FDC_MSR         equ 0x3f4
FDC_FIFO        equ 0x3f5
FDC_DIR         equ 0x3f7
FDC_CCR         equ 0x3f7
DOR_DRIVE_A     equ 0x1c        ; motor on, DMA and IRQ on, out of reset
MSR_RQM         equ 0x80
MSR_DIO         equ 0x40
DIR_CHANGED     equ 0x80
ST0_FAILED      equ 0xc0

SPIN_UP_TICKS   equ 10
TIME_OUT_TICKS  equ 55

; Each command is its length, then its bytes.
sense_interrupt:        db 1, 0x08
specify:                db 3, 0x03, 0xdf, 0x02
recalibrate:            db 2, 0x07, 0
seek_to_1:              db 3, 0x0f, 0, 1
read_first_sector:      db 9, 0x46, 0, 0, 0, 1, 2, 1, 0x1b, 0xff

data_rates:             db 0, 2, 1, 3   ; 500, 250, 300 and 1000 kb/s
.end:

floppy_read_boot_sector:
        call fdc_start
        jc .done
        call fdc_find_disk
        jc .done
        mov di, data_rates
.rate:  outb FDC_CCR, [di]
        call fdc_read
        jnc .done
        inc di
        cmp di, data_rates.end
        jb .rate
        stc
.done:  ret

; Power-on holds the controller in reset.  Let out, it reports on four drives.
fdc_start:
        outb FDC_DOR, DOR_DRIVE_A
        mov cx, TIME_OUT_TICKS
        call await_floppy
        jc .done
        mov di, 4
.drive: mov si, sense_interrupt
        call fdc_send
        call fdc_result
        dec di
        jnz .drive
        mov si, specify
        call fdc_send
        mov cx, SPIN_UP_TICKS
        call await_floppy       ; nothing is due, so this is a delay
        clc
.done:  ret

; A step clears the change line only if there is a disk.  Ends on cylinder 0.
fdc_find_disk:
        mov si, seek_to_1
        call fdc_move
        jc .done
        mov si, recalibrate
        call fdc_move
        jc .done
        mov dx, FDC_DIR
        in al, dx
        add al, DIR_CHANGED     ; carries if the bit is set
.done:  ret

; Runs the Seek or Recalibrate at SI.
fdc_move:
        call fdc_run
        jc .done
        mov si, sense_interrupt
        call fdc_send
        call fdc_result
.done:  ret

fdc_read:
        call dma_expect_sector
        mov si, read_first_sector
        call fdc_run
        jnc fdc_result
        ret

; Sends the command at SI, and waits for its interrupt.
fdc_run:
        call fdc_send
        mov cx, TIME_OUT_TICKS
        jmp await_floppy

fdc_send:
        lodsb
        xor cx, cx
        mov cl, al
.byte:  call fdc_await_request
        mov dx, FDC_FIFO
        outsb
        loop .byte
        ret

; Reads a whole result, and judges it by its first byte, ST0.
fdc_result:
        call fdc_await_request
        mov dx, FDC_FIFO
        in al, dx
        mov ah, al
.rest:  call fdc_await_request
        test al, MSR_DIO
        jz .judge
        mov dx, FDC_FIFO
        in al, dx
        jmp .rest
.judge: test ah, ST0_FAILED
        jz .done
        stc
.done:  ret

; Returns the MSR in AL, once it asks for a byte to be moved.
fdc_await_request:
        mov dx, FDC_MSR
.poll:  in al, dx
        test al, MSR_RQM
        jz .poll
        ret
