// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/source/claim.h"
#include "doorsync/spool.h"
#include "doorsync/task.h"

#define RIVAL_MS	1000
/* A follower that gets no answer reports every second. */
#define WITNESS_MS	2500

struct defence {
	struct source *source;
	natsSubscription *questions;
};

static struct pair sources_pair(const struct source *source)
{
	struct pair pair;

	keys_pair_by_alias(source->bus->keys, "all", &pair);
	return pair;
}

static int defend_step(void *context, struct problem *problem)
{
	struct defence *defence = context;
	struct source *source = defence->source;
	struct pair pair = sources_pair(source);
	struct bus *bus = source->bus;
	char subject[SUBJECT_SIZE];
	json_t *question, *answer;
	natsMsg *message;

	bus_subject(bus, "source", pair.alias, subject);
	if (bus_listen(bus, subject, &defence->questions, problem))
		return -1;
	message = bus_next(defence->questions, WAIT_LONG_MS);
	question = bus_report(&pair, "who", message, NULL);
	if (question && source->active) {
		answer = json_pack("{s:s s:s s:b}", "nonce", field_text(question, "nonce"),
				   "name", bus->config->name, "followed", (int)source->followed);
		bus_answer(bus, message, seal_report(&pair, "me", answer, NULL));
	}
	json_decref(question);
	natsMsg_Destroy(message);
	return 0;
}

void claim_defend(struct source *source)
{
	struct defence *defence = allocate(sizeof(*defence));

	defence->source = source;
	task_start(defend_step, defence);
}

/* A running source keeps the site, unless nobody follows it and somebody follows this one. */
static int refuse_rival(struct source *source, struct problem *problem)
{
	struct pair pair = sources_pair(source);
	char nonce[NONCE_SIZE];
	struct bytes question;
	natsMsg *message;
	json_t *rival;
	int error = 0;

	nonce_new(nonce);
	question = seal_report(&pair, "who", json_pack("{s:s}", "nonce", nonce), NULL);
	message = bus_ask(source->bus, "source", pair.alias, question, RIVAL_MS);
	rival = bus_report(&pair, "me", message, NULL);
	if (!strcmp(field_text(rival, "nonce"), nonce) &&
	    (field_flag(rival, "followed") || !source->followed))
		error = fail(problem, "conflict",
			     "two sources: %s is running as this site's source "
			     "already, so nothing is published from here",
			     field_text(rival, "name"));
	json_decref(rival);
	natsMsg_Destroy(message);
	return error;
}

/* Show doord the newer list, so that it suspends whoever has lost access since the backup. */
static int withhold(struct bucket *bucket, struct doord *doord, const struct head *head,
		    const struct index *index, struct problem *problem)
{
	struct spool spool = { .fd = scratch_open() };
	struct index wanted = index_copy(index), none = { };
	int fd = scratch_open();
	int error;

	spool_want(&spool, &wanted);
	error = spool_fetch(&spool, bucket, &none, problem);
	/* The people of a damaged page count as removed. */
	if (error && strcmp(problem->code, "server"))
		error = 0;
	if (!error)
		error = spool_pour(&spool, &none, fd, problem);
	if (!error)
		error = doord_done(doord_upload(doord, "sync.hold",
						json_pack("{s:i s:I s:s}", "format", head_format(head),
							  "version", (json_int_t)head_version(head),
							  "run", head->run),
						fd, problem));
	spool_want(&spool, &none);
	free(spool.at);
	close(spool.fd);
	close(fd);
	return error;
}

/* The server's head of this list. It is all zeros if there is none to respect. */
static int find_head(struct source *source, struct bucket *bucket, const json_t *state,
		     struct head *head, struct index *index, struct problem *problem)
{
	if (bucket_get_head(bucket, head, index, problem)) {
		if (!strcmp(problem->code, "server"))
			return -1;
		if (!strcmp(problem->code, "forged"))
			say("%s; replacing it", problem->message);
	} else if (!strcmp(head->list, field_text(state, "list"))) {
		return 0;
	} else if (!source->followed) {
		return fail(problem, "conflict", "two sources: this site's list comes from %s, so "
			    "nothing is published from here. To replace that source, make a follower "
			    "the source, or run doorctl restore here with its backup", head->source);
	}
	*head = (struct head){ };
	return 0;
}

static json_t *ask_doord(struct doord *doord, const struct head *head, struct problem *problem)
{
	return doord_call(doord, "sync.claim",
			  json_pack("{s:I s:s s:s s:b}", "version", (json_int_t)head_version(head),
				    "run", head->run, "source", head->source,
				    "lockdown", head->lockdown != 0), problem);
}

static int judge(struct source *source, struct bucket *bucket, struct doord *doord,
		 const json_t *state, struct claim *claim, struct problem *problem)
{
	struct head head;
	json_t *verdict;

	if (find_head(source, bucket, state, &head, &claim->index, problem))
		return -1;
	/* Only the followers can say then whether there is a newer list. */
	if (!head.version && (field_flag(state, "restored") || field_number(state, "version"))) {
		bus_call_roll(source->bus);
		pause_ms(WITNESS_MS);
	}
	verdict = ask_doord(doord, &head, problem);
	if (field_flag(verdict, "compare")) {
		json_decref(verdict);
		if (withhold(bucket, doord, &head, &claim->index, problem))
			return -1;
		verdict = ask_doord(doord, &head, problem);
	}
	claim->version = field_number(verdict, "version");
	return doord_done(verdict);
}

int claim_site(struct source *source, struct bucket *bucket, struct doord *doord,
	       struct claim *claim, struct problem *problem)
{
	const struct config *config = source->bus->config;
	json_t *state = doord_call(doord, "sync.state", json_object(), problem);
	int error;

	*claim = (struct claim){ };
	if (!state)
		return -1;
	source->followed = field_flag(state, "followed");
	error = refuse_rival(source, problem);
	if (!error)
		error = doord_do(doord, "sync.lead",
				 json_pack("{s:s s:i}", "controller", config->name,
					   "alarm_after", config->alarm_after), problem);
	source->answers = !error;
	if (!error)
		error = bucket_create(bucket, problem);
	if (!error)
		error = judge(source, bucket, doord, state, claim, problem);
	json_decref(state);
	return error;
}
