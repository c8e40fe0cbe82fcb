// SPDX-License-Identifier: GPL-2.0-only
/*
 * A club's year, against a plain model: a card or a PIN opens the door if the human who
 * has it now is listed, has not lapsed or expired, and is not banned.
 * YEARS and SEED in the environment choose how many years are tried, and which.
 */
#include <ftw.h>

#include "club.h"
#include "doord/store/lookup.h"
#include "lib/when.h"
#include "books.h"

#define FOUNDERS	60
#define EVENTS_A_DAY	3	/* too few to need force */
#define FIRST_CARD	100
#define FIRST_PIN	100000

static int today, last_member_id, last_card, last_pin;
static bool id_is_reused;
static struct person old, person;
static struct problem problem;
static struct journal *journal;
static long seed;

static int64_t in_days(int days)
{
	return (club_now / DAY_SECONDS + days) * DAY_SECONDS;
}

static bool has_gone(const struct human *human)
{
	return human->has_left || human->lapsed || human->last_day < in_days(0);
}

static bool is_in(const struct human *human)
{
	return !has_gone(human) && !human->banned;
}

static bool is_member(const struct human *human)
{
	return human->member_id && !human->has_left;
}

static bool is_leaver(const struct human *human)
{
	return human->member_id && human->has_left;
}

static bool is_anyone(const struct human *human)
{
	return human;
}

static bool is_guest(const struct human *human)
{
	return !human->member_id && is_in(human);
}

static bool can_hand_on(const struct human *human)
{
	return has_gone(human) && !human->banned;
}

/* One of that kind, to whom nothing else happens today. NULL if none is found. */
static struct human *someone(bool (*is_right)(const struct human *human))
{
	for (int tries = 0; tries < 200; tries++) {
		struct human *human = &humans[pick(human_count)];

		if (human->changed_on != today && is_right(human)) {
			human->changed_on = today;
			return human;
		}
	}
	return NULL;
}

static void spell_card(int number, char card[CARD_SIZE])
{
	char text[32];

	snprintf(text, sizeof(text), "h10301:99:%d", number);
	assert_int_equal(card_parse(text, card, &problem), 0);
}

static void give_card(struct human *human, int card)
{
	human->card = card;
	human->listed_card = card;
}

/* They are far enough apart that none is another's duress form. */
static void give_pin(struct human *human, int pin)
{
	human->pin = pin;
	human->listed_pin = pin;
}

static struct human *new_human(void)
{
	struct human *human = &humans[human_count++];

	assert_true(human_count < HUMANS_MAX);
	*human = (struct human){ .changed_on = today, .last_day = in_days(30 + pick(400)) };
	snprintf(human->name, sizeof(human->name), "Roy, Zoë %d", human_count);
	return human;
}

static void load(const struct human *human)
{
	assert_true(person_by_id(&club_db, human->stored_id, &old));
	person_copy(&person, &old);
}

static void save_by_hand(void)
{
	static const struct card_style no_style;

	if (person_save(&club_db, &no_style, &person, &old, &problem))
		fail_msg("seed %ld, day %d: %s", seed, today, problem.message);
}

static struct human *join(void)
{
	struct human *namesake = today && !pick(3) ? someone(pick(2) ? is_anyone : is_guest) : NULL;
	struct human *human = new_human();

	human->member_id = ++last_member_id;
	if (namesake)
		text_copy(human->name, namesake->name, sizeof(human->name));
	if (pick(5))
		give_card(human, ++last_card);
	if (pick(2))
		give_pin(human, ++last_pin);
	return human;
}

static void join_and_inherit(void)
{
	struct human *giver = someone(can_hand_on), *human = join();

	if (!giver)
		return;
	/* The books often keep the number in the old row too. */
	if (giver->card && pick(4)) {
		give_card(human, giver->card);
		giver->card = 0;
		if (pick(2))
			giver->listed_card = 0;
	}
	if (giver->pin && pick(2)) {
		give_pin(human, giver->pin);
		giver->pin = 0;
	}
}

static void join_with_a_leavers_id(void)
{
	struct human *leaver = someone(is_leaver), *human;

	if (!leaver)
		return;
	human = new_human();
	human->member_id = leaver->member_id;
	leaver->member_id = 0;
	id_is_reused = true;
}

static void come_back(struct human *human)
{
	human->has_left = false;
	human->lapsed = false;
	human->last_day = in_days(365);
	if (!human->card)
		give_card(human, pick(2) ? ++last_card : 0);
	if (!human->pin)
		give_pin(human, pick(2) ? ++last_pin : 0);
}

/* The books go on listing the lost card for a while. */
static void lose_card(struct human *human)
{
	char card[CARD_SIZE];

	if (!human->card || !is_in(human))
		return;
	load(human);
	spell_card(human->card, card);
	assert_int_equal(person_set_lost(&person, card, true, &problem), 0);
	human->card = ++last_card;
	spell_card(human->card, card);
	assert_int_equal(person_add_card(&person, card, &problem), 0);
	save_by_hand();
}

/* The number leaves the books. An old row that kept it would be the only one to claim it. */
static void replace_card(struct human *human)
{
	for (struct human *other = humans; other < humans + human_count; other++)
		if (other->listed_card == human->card)
			other->listed_card = 0;
	give_card(human, ++last_card);
}

static void ban_or_forgive(struct human *human)
{
	load(human);
	human->banned = !human->banned;
	person.suspended ^= SUSPENDED_BY_HAND;
	save_by_hand();
}

static void visit(void)
{
	struct human *human = new_human();
	char text[CARD_SIZE];

	human->last_day = in_days(pick(10));
	human->card = ++last_card;
	human->pin = ++last_pin;
	person_init(&old);
	person_init(&person);
	person.visitor = true;
	person.valid_until = human->last_day + DAY_SECONDS - 1;
	text_copy(person.name, human->name, sizeof(person.name));
	text_copy(person.doors, "*", sizeof(person.doors));
	spell_card(human->card, person.cards);
	snprintf(text, sizeof(text), "%d", human->pin);
	assert_int_equal(person_set_pin(&club_db, &person, text, &problem), 0);
	save_by_hand();
	human->stored_id = person.id;
}

static void change_a_member(struct human *human)
{
	switch (pick(10)) {
	case 0:
		human->lapsed = true;
		break;
	case 1:
		human->has_left = true;
		break;
	case 2:
		snprintf(human->name, sizeof(human->name), "Okafor, Zoë %d", pick(20));
		break;
	case 3:
		lose_card(human);
		break;
	case 4:
		if (human->card && pick(2))
			give_card(human, human->card);
		else if (human->card)
			replace_card(human);
		break;
	case 5:
		if (human->banned || !pick(3))
			ban_or_forgive(human);
		break;
	default:
		come_back(human);
	}
}

static void let_something_happen(void)
{
	int kind = pick(40);
	struct human *human;

	if (kind < 2) {
		join();
	} else if (kind < 6) {
		join_and_inherit();
	} else if (kind < 9) {
		visit();
	} else if (kind == 9 && !pick(3)) {
		join_with_a_leavers_id();
	} else if (kind == 10) {
		human = someone(is_leaver);
		if (human)
			come_back(human);
	} else {
		human = someone(is_member);
		if (human)
			change_a_member(human);
	}
}

/* Whom the door lets in with this card or PIN, or 0. */
static int64_t door_admits(int card, int pin)
{
	struct question question = { .mode = MODE_ANY, .moment = { club_now, club_now, true, 0, 0 } };
	struct lookup lookup = { .journal = journal, .db = &club_db };
	static const struct door_config door = { .name = "back" };
	struct credential credential = { .has_pin = pin };
	char digits[16];

	snprintf(digits, sizeof(digits), "%d", pin);
	if (pin)
		credential.pin = pin_enter(&club_db, digits, false, club_setup.duress_digit);
	else
		spell_card(card, credential.card);
	lookup_credential(&lookup, &door, &credential, &question);
	return rules_decide(&question) == REASON_OK ? question.holder.id : 0;
}

static void check_credential(int card, int pin)
{
	int64_t expected = 0, admitted = door_admits(card, pin);

	for (const struct human *human = humans; human < humans + human_count; human++)
		if ((card ? human->card == card : human->pin == pin) && is_in(human))
			expected = human->stored_id;
	if (admitted != expected)
		fail_msg("seed %ld, day %d: card %d or PIN %d admits person %ld, and not %ld", seed,
			 today, card, pin, (long)admitted, (long)expected);
}

/* A human keeps their stored person, and nobody else gets it. */
static void check_identities(void)
{
	for (struct human *human = humans; human < humans + human_count; human++) {
		char member_id[16];

		if (!is_member(human))
			continue;
		snprintf(member_id, sizeof(member_id), "%d", human->member_id);
		assert_true(person_by_member_id(&club_db, member_id, &person));
		for (int i = 0; !human->stored_id && i < human_count; i++)
			assert_int_not_equal(humans[i].stored_id, person.id);
		if (!human->stored_id)
			human->stored_id = person.id;
		assert_int_equal(human->stored_id, person.id);
	}
}

static int import_books(const struct style *style)
{
	char *text = write_books(style);
	int changes = club_import(text, strlen(text), true);

	if (changes < 0)
		fail_msg("seed %ld, day %d: %s; %s\n%s", seed, today, club_job.refusal.problem.message,
			 club_job.errors.entry[0].problem.message, text);
	free(text);
	return changes;
}

static void run_night(void)
{
	struct style style = pick_style();

	if (today && !pick(30)) {
		style.blank_status = true;
		db_begin(&club_db);
		import_books(&style);
		assert_non_null(club_job.needs_force.code);
		db_rollback(&club_db);
		style.blank_status = false;
	}
	db_begin(&club_db);
	import_books(&style);
	/* Committing it all the same is what --force does. */
	assert_int_equal(!!club_job.needs_force.code, id_is_reused);
	db_commit(&club_db);
	id_is_reused = false;

	check_identities();
	for (int card = FIRST_CARD + 1; card <= last_card; card++)
		check_credential(card, 0);
	for (int pin = FIRST_PIN + 1; pin <= last_pin; pin++)
		check_credential(0, pin);
	style = pick_style();
	db_begin(&club_db);
	assert_int_equal(import_books(&style), 0);
	db_commit(&club_db);
}

static void run_year(void)
{
	club_open();
	club_doors[0] = "*";
	human_count = 0;
	last_card = FIRST_CARD;
	last_pin = FIRST_PIN;
	today = 0;
	while (human_count < FOUNDERS)
		join();
	run_night();
	for (today = 1; today <= 365; today++) {
		club_now += DAY_SECONDS;
		for (int events = pick(EVENTS_A_DAY + 1); events; events--)
			let_something_happen();
		run_night();
	}
	db_close(&club_db);
}

TEST(after_each_night_exactly_the_right_cards_and_pins_open_the_door)
{
	for (long left = club_setting("YEARS", 1); left; left--)
		run_year();
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

/* A door's lookup needs one. It stays empty, so its store can go at once. */
static int make_journal(void **state)
{
	char folder[] = "/tmp/doorwire-year-XXXXXX";

	(void)state;
	assert_true(sodium_init() >= 0 && mkdtemp(folder));
	journal = journal_new(store_open(folder, &problem));
	return nftw(folder, remove_file, 4, FTW_DEPTH);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(after_each_night_exactly_the_right_cards_and_pins_open_the_door),
	};

	setenv("TZ", "UTC", 1);
	tzset();
	seed = club_setting("SEED", 0);
	for (long skip = seed * 100003; skip > 0; skip--)
		random_bits();
	return cmocka_run_group_tests(tests, make_journal, NULL);
}
