#!/bin/busybox sh
# shellcheck shell=dash
# The Linux guest's first process: sets the system up and runs /main.
# SPDX-License-Identifier: GPL-2.0-or-later

export PATH=/bin HOME=/

/bin/busybox --install -s /bin
for tool in mcopy mdir mformat mtype; do
    ln -s mtools /bin/$tool
done

mkdir -p /dev /mnt /proc /sbin /sys /tmp
ln -s /bin/modprobe /sbin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
depmod

# The first drive, with a fixed format.
mknod /dev/fd0u720 b 2 16
mknod /dev/fd0u1440 b 2 28
mknod /dev/fd0u2880 b 2 32
mknod /dev/fd0u1680 b 2 44

sh /main
umount /mnt 2>/dev/null
poweroff -f
