; Workloads that move a whole 1.44 MB disk, a cylinder at a time.
;
; The driver looks only at bits that a port which reads FFh satisfies too, so
; the same code runs against nothing at all.
;
; SPDX-License-Identifier: GPL-2.0-or-later

%ifndef FDC
%define FDC 0x3f0
%endif

DOR             equ FDC + 2
MSR             equ FDC + 4
FIFO            equ FDC + 5
CCR             equ FDC + 7

DOR_RUN         equ 0x1c                ; drive 0, its motor, DMAEN, no reset
MSR_RQM         equ 0x80
MSR_DIO         equ 0x40
ST0_INVALID     equ 0x80
ST0_SEEK_END    equ 0x20

SPECIFY         equ 0x03
SENSE_INTERRUPT equ 0x08
SEEK            equ 0x0f
WRITE_DATA      equ 0xc5                ; both with MT and MFM
READ_DATA       equ 0xc6

DMA_ADDRESS     equ 0x04                ; of channel 2
DMA_COUNT       equ 0x05
DMA_MASK        equ 0x0a
DMA_MODE        equ 0x0b
DMA_FLIP_FLOP   equ 0x0c
DMA_PAGE        equ 0x81
DMA_TO_MEMORY   equ 0x46
DMA_FROM_MEMORY equ 0x4a

CYLINDERS       equ 80
TRACK_SECTORS   equ 18
TRACK_BYTES     equ TRACK_SECTORS * 512
CYLINDER_BYTES  equ 2 * TRACK_BYTES

%macro  fdc_send 1-*
%rep %0
        mov ah, %1
        call fdc_put
%rotate 1
%endrep
%endmacro

; Runs the routine %1 on each cylinder, and the check %2 after it, if any.
%macro  whole_disk 1-2
%%pass: mov dword [generator], SEED
        mov byte [cylinder], 0
%%next: push PATTERN
        pop es
        mov cx, CYLINDER_BYTES / 4
        call generate
        call clock_start
        call %1
        call clock_lap
%if %0 == 2
        call %2
%endif
        inc byte [cylinder]
        cmp byte [cylinder], CYLINDERS
        jb %%next
        dec word [passes_left]
        jnz %%pass
%endmacro

dma_read:
        xor bl, bl
        call fdc_init
        whole_disk dma_read_cylinder, check_cylinder
        ret

dma_write:
        xor bl, bl
        call fdc_init
        whole_disk dma_write_cylinder
        ret

polled_read:
        mov bl, 1
        call fdc_init
        whole_disk polled_read_cylinder, check_cylinder
        ret

bios_read:
        call bios_spin_up
        whole_disk bios_read_cylinder, check_cylinder
        ret

bios_write:
        call bios_spin_up
        whole_disk bios_write_cylinder
        ret

check_cylinder:
        push PATTERN
        pop fs
        push RECEIVED
        pop es
        mov cx, CYLINDER_BYTES / 4
        jmp compare

; Sends AH.
fdc_put:
        mov dx, MSR
.wait:  in al, dx
        test al, MSR_RQM
        jz .wait
        outb FIFO, ah
        ret

; Returns a result byte in AL.
fdc_get:
        mov dx, MSR
.wait:  in al, dx
        not al
        test al, MSR_RQM | MSR_DIO
        jnz .wait
        inc dx
        in al, dx
        ret

; Waits for a status change, and returns its ST0 in BH.
fdc_sense:
        fdc_send SENSE_INTERRUPT
        call fdc_get
        cmp al, ST0_INVALID
        je fdc_sense
        mov bh, al
        jmp fdc_get

; BL is 1 for transfers without DMA. The FIFO stays as a reset leaves it: off.
fdc_init:
        call mask_interrupts
        outb DOR, 0
        outb DOR, DOR_RUN
        outb CCR, 0
%rep 4
        call fdc_sense
%endrep
        or bl, 2
        fdc_send SPECIFY, 0xdf, bl
        ret

; Seeks, and starts the command BL on both sides.
fdc_start:
        fdc_send SEEK, 0, [cylinder]
.wait:  call fdc_sense
        test bh, ST0_SEEK_END
        jz .wait
        fdc_send bl, 0, [cylinder], 0, 1, 2, TRACK_SECTORS, 0x1b, 0xff
        ret

fdc_finish:
        mov cx, 7
.next:  call fdc_get
        loop .next
        ret

; Sets up a cylinder's transfer in mode BL, at the start of page BH.
dma_init:
        outb DMA_MASK, 6
        outb DMA_MODE, bl
        outb DMA_PAGE, bh
        outb DMA_FLIP_FLOP, 0
        outb DMA_ADDRESS, 0
        out dx, al
        outb DMA_COUNT, (CYLINDER_BYTES - 1) & 0xff
        outb DMA_COUNT, (CYLINDER_BYTES - 1) >> 8
        outb DMA_MASK, 2
        ret

dma_read_cylinder:
        mov bx, RECEIVED >> 4 | DMA_TO_MEMORY
        call dma_init
        mov bl, READ_DATA
        call fdc_start
        jmp fdc_finish

dma_write_cylinder:
        mov bx, PATTERN >> 4 | DMA_FROM_MEMORY
        call dma_init
        mov bl, WRITE_DATA
        call fdc_start
        jmp fdc_finish

polled_read_cylinder:
        mov bl, READ_DATA
        call fdc_start
        push RECEIVED
        pop es
        xor di, di
        mov cx, CYLINDER_BYTES
        mov dx, MSR
.next:  in al, dx
        test al, MSR_RQM
        jz .next
        inc dx
        in al, dx
        dec dx
        stosb
        loop .next
        jmp fdc_finish

; The BIOS's first access finds the data rate and waits for the motor.
bios_spin_up:
        push RECEIVED
        pop es
        mov ax, 0x0201
        xor bx, bx
        mov cx, 1
        xor dx, dx
        int 0x13
        ret

bios_read_cylinder:
        push RECEIVED
        pop es
        mov si, 0x0200 + TRACK_SECTORS
        jmp bios_cylinder

bios_write_cylinder:
        push PATTERN
        pop es
        mov si, 0x0300 + TRACK_SECTORS

; Calls the function in SI for each side, as DOS does.
bios_cylinder:
        xor bx, bx
        xor dx, dx
        call .track
        mov bx, TRACK_BYTES
        inc dh
.track: mov ax, si
        mov ch, [cylinder]
        mov cl, 1
        int 0x13
        setc al
        or [wrong], al
        ret
