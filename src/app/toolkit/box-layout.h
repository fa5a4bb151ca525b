#pragma once

/* Call before any window is made; box-layout.c says what it mends. */
void bsc_box_layout_mend(void);
