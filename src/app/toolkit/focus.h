#pragma once

/* Call once, before any window is made; focus.c says what it mends. */
void bsc_focus_mend_windows(void);
