/* The keys of a presenter's remote, which work in projector mode. */
#pragma once

#include "app/window/window.h"

void bsc_remote_install(BscWindow *window);
