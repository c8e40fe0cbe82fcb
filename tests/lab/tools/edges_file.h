/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LAB_EDGES_FILE_H
#define LAB_EDGES_FILE_H

#include "wave.h"

/* Add an .edges file to @wave, or exit saying what is wrong. @line_of gives -1 for a bad name. */
void edges_file_read(struct wave *wave, const char *path, int (*line_of)(const char *name));

#endif
