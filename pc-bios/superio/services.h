/*
 * The services that entry.S calls. Each returns false to pass the call on to
 * SeaBIOS.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SERVICES_H
#define SERVICES_H

#include "x86.h"

bool int13_service(Registers *regs);
bool int17_service(Registers *regs);

/* Runs once, during the power-on self test. */
void post(void);

#endif
