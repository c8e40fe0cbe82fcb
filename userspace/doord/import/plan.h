/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What an import would do. The people as they would become are in the database's open
 * transaction. The plan keeps what they were before, and which row is about whom.
 */
#ifndef DOORD_PLAN_H
#define DOORD_PLAN_H

#include "doord/import/row.h"

struct plan_entry {
	char *before;		/* packed; NULL if they are new, or have not been saved */
	uint32_t row;		/* 0 if they are not in the file */
	uint32_t next;		/* the id of the next person whom the import touched */
	bool is_listed, is_saved;
	bool by_name_alone;	/* got their member ID from a row with none of their cards */
	bool row_gives_pin;
	bool may_clash;		/* has a new PIN, or a new door for it */
	bool has_left, loses_pin;
};

/* A card that was someone else's when its row was read. A later row may set it free. */
struct claim {
	struct claim *next;
	int64_t person;
	char card[ITEM_SIZE];
};

struct plan {
	struct import_job *job;
	struct plan_entry *entry;	/* by the person's id */
	size_t size;
	struct plan_entry spare;
	uint32_t first, last;		/* the ends of the list of people who were touched */
	int64_t last_old_id, last_id;
	struct claim *claims, **claims_end;
	bool may_clash;
	size_t members;			/* with a member ID, and current before the import */
	size_t reused_ids, first_reused_row;
};

/* plan.c */
void plan_start(struct plan *plan, struct import_job *job);
void plan_free(struct plan *plan);
/* Valid until the next call. If memory runs out, the database has the error. */
struct plan_entry *plan_entry(struct plan *plan, int64_t id);
/* Put them on the list of people to tell of. */
void plan_touch(struct plan *plan, int64_t id);
/* Save a change from @old. A new person gets their id, and a card that is taken a claim. */
void plan_save(struct plan *plan, struct person *person, const struct person *old);
void plan_suspend_leavers(struct plan *plan);

/* match.c: find whom the row is about. The id of @found stays 0 for someone new. */
int plan_match(struct plan *plan, struct row *row, struct person *found);
bool cards_overlap(const char *cards, const char *others);

/* handover.c: after the last row, settle the cards and PINs that two people would have. */
void plan_hand_over(struct plan *plan);

/* judge.c: tell of each change, count them, and find whether they need force. */
void plan_judge(struct plan *plan);

#endif
