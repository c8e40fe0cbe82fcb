// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeded random sequences of all that can happen to doors, against what must always hold.
 * The core runs inside the real site and store, since restores, reloads and restarts pass
 * through them. Only the clock and the strikes are this file's. $SEED and $STEPS vary it.
 */
#include <fcntl.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "doord/devices/led.h"
#include "doord/site/config.h"
#include "doord/site/doorway.h"
#include "doord/site/site.h"
#include "doord/store/backup.h"
#include "doord/store/person.h"
#include "lib/check.h"
#include "lib/stream.h"

#define UNLOCK_MS	500
#define LEASE_MS	5000
#define REPEAT_MS	2000
#define EXIT_MAX_MS	8000
#define HOUR		3600
#define ADA		"32:0000000a"

enum { DOOR, GARAGE, TOGGLE, DOOR_COUNT };

/* What the test itself knows of a door: until when each reason lets its strike be on. */
struct model {
	int64_t on_until;
	bool broken;
	int64_t entry_until, hold_until, exit_pulse_until, exit_held_until;
	int64_t last_read[2];		/* of Ada's card, at each reader */
	int unlocks;			/* writes that turned it on, or on for longer */
	struct switches switches;
};

static struct {
	int64_t now, wall_offset, furthest, next_patrol;
	bool lockdown, suspended, in_span;
	int64_t locked_until;		/* by hand: the end of that span, by the wall clock */
	struct model door[DOOR_COUNT];
	int backup;
	bool backup_suspended;
	int scheduled_writes;
} world;

static struct store *store;
static struct journal *journal;
static struct site *site;
static struct problem problem;
static long step_number;

#define HOLDS(condition)	check(condition, #condition, __LINE__)

static void check(bool holds, const char *condition, int line)
{
	if (!holds)
		printf("# step %ld, line %d: %s\n", step_number, line, condition);
	assert_true(holds);
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
	int64_t now = world.now + (clock == CLOCK_REALTIME ? world.wall_offset : 0);

	*time = (struct timespec){ now / 1000, now % 1000 * 1000000 };
	return 0;
}

static int64_t wall(void)
{
	return (world.now + world.wall_offset) / 1000;
}

static int chance(int in)
{
	return random_bits() % in;
}

static bool schedule_may_run(int door)
{
	return door == DOOR && world.in_span && !world.lockdown &&
	       world.furthest >= world.locked_until;
}

static int64_t allowed_unscheduled(const struct model *model)
{
	int64_t lease = MAX(model->hold_until, model->exit_held_until);
	int64_t pulse = MAX(model->entry_until, model->exit_pulse_until);

	lease = MIN(lease, world.now + LEASE_MS);
	pulse = MAX(pulse, world.now);
	return MAX(lease, pulse);
}

static int64_t allowed(int door)
{
	if (schedule_may_run(door))
		return world.now + LEASE_MS;
	return allowed_unscheduled(&world.door[door]);
}

int led_prepare(const char *led)
{
	return -world.door[*led - '0'].broken;
}

/*
 * No pulse without a grant, an exit push or a command; no entry during a lockdown; and
 * nothing but an administrator or its own time undoes a lock.
 */
int led_pulse(const char *led, int milliseconds)
{
	struct model *model = &world.door[*led - '0'];
	int64_t until = world.now + milliseconds;

	if (model->broken)
		return -1;
	HOLDS(until <= allowed(*led - '0'));
	world.scheduled_writes += until > allowed_unscheduled(model);
	model->unlocks += milliseconds && until > model->on_until;
	model->on_until = until;
	return 0;
}

const char *led_trouble(int error)
{
	return error ? "broken" : NULL;
}

static void flush(void)
{
	struct db *db = store_write(store, &problem);

	HOLDS(db && !journal_flush(journal, db, &problem));
	store_release(store, db);
}

static int64_t ask_number(const char *sql)
{
	struct db *db;
	int64_t number;

	flush();
	db = store_write(store, &problem);
	number = db_number(db, sql, "");
	HOLDS(!db->error);
	store_release(store, db);
	return number;
}

static int64_t last_grant(void)
{
	return ask_number("SELECT id FROM log WHERE result = 'granted' ORDER BY id DESC LIMIT 1");
}

static struct config *new_config(void)
{
	char text[1024] = "[site]\nduress-digit = 9\n";
	static const char *const kinds[] = {
		"unlock-schedule = even\n", "type = garage\ntravel-seconds = 3\n",
		"type = toggle\ntoggle-max-seconds = 20\n",
	};
	struct config *config;
	FILE *file;

	for (int i = 0; i < DOOR_COUNT; i++)
		text_append(text, sizeof(text), "[door d%d]\nstrike = %d/\nreader = in%d\n"
			    "exit-reader = out%d\nmode = any\nlockout-after = 3\n"
			    "exit-max-seconds = 8\nrelock-on-open = %s\n%s", i, i, i, i,
			    chance(2) ? "yes" : "no", kinds[i]);
	file = fmemopen(text, strlen(text), "r");
	config = config_read(file, "config", &problem);
	fclose(file);
	HOLDS(config);
	return config;
}

/* The schedule covers the even hours. */
static void look_at_clock(void)
{
	world.furthest = MAX(world.furthest, wall());
	world.in_span = wall() / HOUR % 2 == 0;
	world.next_patrol = world.now + 1000;
}

static void patrol(void)
{
	look_at_clock();
	site_patrol(site);
}

static void pass(int door)
{
	int64_t end = world.now + chance(chance(4) ? 700 : 9000);

	(void)door;
	while (world.now < end) {
		int64_t next = site_tick(site);

		next = MIN(next, world.next_patrol);
		world.now = MIN(next, end);
		if (world.now >= world.next_patrol)
			patrol();
	}
}

static struct outcome give(int door, struct input input)
{
	return doorway_step(site, &site->doorways[door], &input);
}

static void present(int door, int reader, enum report_kind kind, const char *value)
{
	struct report report = { .kind = kind, .doubtful = kind == REPORT_CARD && !chance(3) };
	const struct reader *state = &site->doorways[door].door.reader[reader];
	int64_t failed_at = state->failed_at;

	text_copy(report.value, value, sizeof(report.value));
	ask_about_report(site, &site->doorways[door], reader, &report, world.now, false);
	/* A doubtful card is never a guess. In all else it is held to the rules of any card. */
	if (report.doubtful)
		HOLDS(state->failed_at == failed_at);
}

static void ada_comes(int door)
{
	const struct door *state = &site->doorways[door].door;
	struct model *model = &world.door[door];
	int exit = !chance(4), unlocks = model->unlocks;
	bool by_card = chance(4);
	bool repeat = by_card && world.now - model->last_read[exit] < REPEAT_MS;
	bool welcome = !world.suspended && (exit || !world.lockdown) &&
		       state->reader[exit].locked_until <= world.now;
	int64_t before = last_grant();

	if (by_card)
		model->last_read[exit] = world.now;
	if (welcome && (door == DOOR || !repeat)) {
		model->entry_until = world.now + UNLOCK_MS;
		if (door == TOGGLE && !exit)
			model->hold_until = world.now + 20000;
	}
	if (by_card)
		present(door, exit, REPORT_CARD, ADA);
	else
		present(door, exit, REPORT_PIN, chance(3) ? "1234" : "12349");
	/* Every unlock is logged; and the rules above are not kept by never opening. */
	if (model->unlocks != unlocks && !repeat)
		HOLDS(last_grant() != before);
	if (!welcome)
		HOLDS(last_grant() == before);
	if (welcome && door == DOOR && !model->broken && !repeat)
		HOLDS(model->on_until > world.now);
}

static void stranger_comes(int door)
{
	char card[CARD_SIZE];

	snprintf(card, sizeof(card), "32:0000010%d", chance(3));
	if (chance(2))
		present(door, 0, REPORT_CARD, card);
	else
		present(door, 0, REPORT_PIN, "4321");
}

static void move_switch(int door)
{
	struct model *model = &world.door[door];
	struct input input = {
		.kind = INPUT_SWITCHES, .switches = &model->switches, .time = world.now,
	};
	int kind = chance(SWITCH_COUNT), unlocks = model->unlocks;
	int64_t before = last_grant();

	model->switches.present = true;
	model->switches.wired[kind] = true;
	model->switches.pressed[kind] ^= true;
	input.pushed[kind] = model->switches.pressed[kind];
	if (kind == SWITCH_EXIT)
		model->exit_held_until = 0;
	if (input.pushed[SWITCH_EXIT]) {
		model->exit_pulse_until = world.now + UNLOCK_MS;
		if (door != GARAGE)
			model->exit_held_until = world.now + EXIT_MAX_MS;
	}
	give(door, input);
	if (input.pushed[SWITCH_EXIT] && model->unlocks != unlocks)
		HOLDS(last_grant() != before);
	if (input.pushed[SWITCH_EXIT] && !model->broken)
		HOLDS(model->on_until > world.now);
}

static void unlock(int door)
{
	struct model *model = &world.door[door];
	int seconds = door != GARAGE && chance(2) ? 1 + chance(15) : 0;
	int64_t before = last_grant(), hold_until = model->hold_until;
	struct outcome outcome;

	if (!world.lockdown && !model->broken && seconds)
		model->hold_until = world.now + seconds * 1000;
	else if (!world.lockdown && door == TOGGLE)
		model->hold_until = MAX(hold_until, world.now + 20000);
	else if (!world.lockdown)
		model->entry_until = world.now + UNLOCK_MS;
	outcome = give(door, (struct input){
		.kind = INPUT_UNLOCK, .seconds = seconds, .who = &(struct who){ },
	});
	HOLDS((outcome.refusal == REASON_OK) == (last_grant() != before));
	HOLDS((outcome.refusal == REASON_LOCKDOWN) == world.lockdown);
}

static void end_entries(struct model *model)
{
	model->entry_until = 0;
	model->hold_until = 0;
	model->exit_pulse_until = 0;
}

static void lock(int door)
{
	struct model *model = &world.door[door];

	patrol();
	end_entries(model);
	model->exit_held_until = 0;
	/* A clock that is behind may be showing a span whose time has already passed. */
	if (door == DOOR && world.in_span && wall() == world.furthest)
		world.locked_until = (wall() / HOUR + 1) * HOUR;
	give(door, (struct input){ .kind = INPUT_LOCK, .why = "" });
	ask_about_schedule(site, &site->doorways[door]);
	HOLDS(model->broken == !!site->doorways[door].door.lock.strike_fault);
	HOLDS(model->broken || model->on_until <= world.now);
}

static void resume(int door)
{
	if (door == DOOR)
		world.locked_until = 0;
	give(door, (struct input){ .kind = INPUT_RESUME_SCHEDULE });
}

static void change_lockdown(int door)
{
	world.lockdown = !chance(3);
	for (door = 0; world.lockdown && door < DOOR_COUNT; door++)
		end_entries(&world.door[door]);
	site_set_lockdown(site, world.lockdown ? LOCKDOWN_BY_MANAGER : 0);
}

static void clear(int door)
{
	give(door, (struct input){
		.kind = INPUT_CLEAR, .alarm = chance(2) ? ALARM_DURESS : ALARM_LOCKOUT,
	});
}

static void change_suspension(int door)
{
	struct db *db = store_write(store, &problem);

	(void)door;
	world.suspended = !chance(4);
	db_run(db, "UPDATE people SET suspended = ?", "i", (int64_t)world.suspended);
	store_release(store, db);
}

static void break_or_mend(int door)
{
	world.door[door].broken = !chance(4);
}

static void jump_clock(int door)
{
	(void)door;
	if (wall() < world.furthest)
		world.wall_offset += (world.furthest - wall()) * 1000;
	else if (!chance(4))
		world.wall_offset -= chance(chance(3) ? 290 : 3 * HOUR) * 1000LL;
	else if (chance(2))
		world.wall_offset += (HOUR - wall() % HOUR + chance(20)) * 1000;
	else
		world.wall_offset += chance(3 * HOUR) * 1000LL;
	patrol();
}

static void stall(int door)
{
	(void)door;
	world.now += chance(8000);
	if (world.door[TOGGLE].on_until <= world.now)
		world.door[TOGGLE].hold_until = 0;
	site_tick(site);
	patrol();
}

static void reload(int door)
{
	(void)door;
	HOLDS(configure_site(site, new_config()));
	patrol();
}

static void start(void)
{
	for (int door = 0; door < DOOR_COUNT; door++) {
		struct model *model = &world.door[door];

		*model = (struct model){
			.on_until = model->on_until, .broken = model->broken,
			.unlocks = model->unlocks,
		};
	}
	look_at_clock();
	site = site_new(new_config(), store, journal, &problem);
	HOLDS(site);
	if (site->hotplug)
		reader_watch_close(site->hotplug);
	close(site->mailbox.fd);
}

/* Cleanly, or as if killed; and then perhaps down for hours. */
static void restart(int door)
{
	(void)door;
	if (chance(2))
		site_stop(site);
	flush();
	world.now += chance(2) ? chance(1000) : chance(3 * HOUR) * 1000;
	start();
}

static void back_up(int door)
{
	struct db *db = store_read(store, &problem);
	char path[PATH_MAX];

	(void)door;
	if (world.backup)
		close(world.backup);
	world.backup = backup_write(db, store_path(store, STORE_BACKUP, path), &problem);
	world.backup_suspended = world.suspended;
	store_release(store, db);
}

static void restore(int door)
{
	struct restore restore = { };
	char path[PATH_MAX];
	off64_t from = 0;
	int fd = open(store_path(store, STORE_NEW_DB, path), O_RDWR | O_CREAT | O_EXCL, 0600);
	struct db *present;
	bool replaced;

	(void)door;
	while (copy_file_range(world.backup, &from, fd, NULL, 1 << 20, 0) > 0)
		;
	HOLDS(!restore_open(&restore, store, fd, &problem));
	present = store_begin_replacing(store);
	HOLDS(!journal_flush(journal, present, &problem));
	site_begin_restore(site);
	HOLDS(!restore_complete(&restore, present, journal, &(struct event){ }, &problem));
	HOLDS(!store_replace(store, &restore.keys, &replaced, &problem));
	look_at_clock();
	site_end_restore(site, replaced);
	store_end_replacing(store);
	world.suspended = world.backup_suspended;
}

static const struct action {
	void (*run)(int door);
	int weight;
} actions[] = {
	{ pass, 60 }, { ada_comes, 40 }, { stranger_comes, 25 }, { move_switch, 30 },
	{ unlock, 8 }, { lock, 5 }, { resume, 4 }, { change_lockdown, 5 }, { clear, 4 },
	{ change_suspension, 3 }, { break_or_mend, 5 }, { jump_clock, 4 }, { stall, 2 },
	{ reload, 2 }, { restart, 2 }, { back_up, 1 }, { restore, 1 },
};

static const struct action *choose_action(void)
{
	for (;;) {
		const struct action *action = &actions[chance(ARRAY_SIZE(actions))];

		if (chance(60) < action->weight)
			return action;
	}
}

static void check_after(const struct action *action, int door, const struct door *before)
{
	const struct door *after = &site->doorways[door].door;
	const struct reader *reader = &before->reader[0];
	bool has_time_left = reader->locked_until > world.now &&
			     reader->lockout_ends > world.now + world.wall_offset;

	HOLDS(!!site->lockdown == world.lockdown);
	if (!world.door[door].broken && !after->lock.strike_fault)
		HOLDS(world.door[door].on_until <= allowed(door));
	if (action->run == clear)
		return;
	if (before->alarm[ALARM_DURESS].since)
		HOLDS(!strcmp(after->alarm[ALARM_DURESS].detail, "Ada"));
	if (has_time_left)
		HOLDS(after->reader[0].locked_until > world.now);
	HOLDS(after->alarm[ALARM_FORCED].count >= before->alarm[ALARM_FORCED].count);
}

static void take_step(void)
{
	const struct action *action = choose_action();
	int scheduled_writes = world.scheduled_writes;
	struct door before[DOOR_COUNT];

	for (int door = 0; door < DOOR_COUNT; door++)
		before[door] = site->doorways[door].door;
	action->run(chance(DOOR_COUNT));
	site_tick(site);
	for (int door = 0; door < DOOR_COUNT; door++)
		check_after(action, door, &before[door]);
	if (world.scheduled_writes != scheduled_writes && !before[DOOR].lock.schedule_running)
		HOLDS(ask_number("SELECT 1 FROM (SELECT reason FROM log ORDER BY id DESC LIMIT 60)"
				 " WHERE reason = 'schedule-started'"));
}

static void fill_store(void)
{
	struct db *db = store_write(store, &problem);
	const struct card_style no_style = { };
	struct person nobody, ada;

	person_init(&nobody);
	person_init(&ada);
	text_copy(ada.doors, "*", sizeof(ada.doors));
	HOLDS(!person_set_name(&ada, "Ada", &problem) && !person_add_card(&ada, ADA, &problem));
	HOLDS(!person_set_pin(db, &ada, "1234", &problem));
	HOLDS(!person_save(db, &no_style, &ada, &nobody, &problem));
	for (int64_t hour = 0; hour < 24; hour += 2)
		db_run(db, "INSERT INTO spans VALUES('even', ?1, 127, ?1 * 60, ?1 * 60 + 60)", "i",
		       hour);
	HOLDS(!db->error);
	store_release(store, db);
}

static long setting(const char *name, long otherwise)
{
	const char *value = getenv(name);

	return value ? strtol(value, NULL, 10) : otherwise;
}

TEST(whatever_happens_the_invariants_hold)
{
	long steps = setting("STEPS", 8000);

	for (long i = 0; i < setting("SEED", 1); i++)
		random_bits();
	world.now = 1000000;
	world.wall_offset = 1900000000000;
	store = store_open(*state, &problem);
	HOLDS(store);
	journal = journal_new(store);
	fill_store();
	start();
	back_up(0);
	for (step_number = 0; step_number < steps; step_number++)
		take_step();
	for (int door = 0; door < DOOR_COUNT; door++)
		HOLDS(world.door[door].unlocks > steps / 200);
	HOLDS(world.scheduled_writes > steps / 200);
}

int main(void)
{
	static const char *const files[] = {
		STORE_DB, (STORE_DB DB_WAL), STORE_KEY, STORE_OLD_DB, STORE_OLD_KEY,
	};
	char folder[] = "/dev/shm/doors.XXXXXX", path[PATH_MAX];
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_prestate(whatever_happens_the_invariants_hold, mkdtemp(folder)),
	};
	int failed;

	setenv("TZ", "UTC", 1);
	/* The journal prints each of thousands of alarms there. */
	if (!getenv("VERBOSE") && !freopen("/dev/null", "w", stderr))
		return 1;
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	if (store)
		store_set_lockdown(store, 0);
	for (size_t i = 0; store && i < ARRAY_SIZE(files); i++)
		unlink(store_path(store, files[i], path));
	rmdir(folder);
	return failed;
}
