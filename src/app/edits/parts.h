/* Edits of a structure's parts. A frame's member is in at most one, and no part is empty. */
#pragma once

#include "app/edits/edits.h"

/* An unknown one, of the members that are in no part, or else of one from the largest part. The
 * first part of matrices is the whole of K. */
BscEdit bsc_edit_add_part;

/* At a part's "members", with a text such as "1-4, 7". They leave the parts that they were in. */
BscEdit bsc_edit_part_members;

/* A list of members as such a text. */
char *bsc_part_members_text(BscValue members);
