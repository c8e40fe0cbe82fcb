// SPDX-License-Identifier: GPL-2.0-only
#include "recorder.h"
#include "wiegand/keypad.h"

#define BUFFERED_1234	"0 01100011 0000010011010010 0"

struct fixture {
	struct recorder heard;
	struct wiegand_keypad keypad;
	s64 now_us;
};

static void send(struct fixture *f, const char *text)
{
	unsigned int count = 0;
	u8 bits[256];

	for (; *text; text++)
		if (*text != ' ')
			bits[count++] = *text == '1';
	f->now_us += 100000;
	wiegand_keypad_frame(&f->keypad, bits, count, false, f->now_us);
}

static void spell_keys(char *text, const char *keys)
{
	for (; *keys; keys++) {
		int code = *keys == '*' ? 10 : *keys == '#' ? 11 : *keys - '0';

		for (int weight = 8; weight; weight /= 2)
			*text++ = code & weight ? '1' : '0';
	}
	*text = '\0';
}

/* Type on a 4-bit keypad, and forget the key events. */
static void type(struct fixture *f, const char *keys)
{
	for (; *keys; keys++) {
		char bits[5], *mine = f->heard.text + strlen(f->heard.text);

		spell_keys(bits, (char []){ *keys, '\0' });
		send(f, bits);
		memmove(mine, mine + strlen("key 0;"), strlen(mine));
	}
}

static void burst_keys_have_their_codes(struct kunit *test)
{
	struct fixture *f = test->priv;

	send(f, "1010");
	send(f, "1011");
	send(f, "01011010");
	send(f, "11110000");
	send(f, "1001");
	send(f, "01001011");
	EXPECT_HEARD(test, &f->heard, "key *;key #;key *;key 0;key 9;key #;pin 09;");
}

static void pins_are_assembled(struct kunit *test)
{
	struct fixture *f = test->priv;

	type(f, "0815##12*34#*#");
	EXPECT_HEARD(test, &f->heard, "pin 0815;pin 34;");
	KUNIT_EXPECT_NULL(test, memchr_inv(f->keypad.digits, 0, sizeof(f->keypad.digits)));
}

static void a_pause_drops_and_wipes_the_pin(struct kunit *test)
{
	struct fixture *f = test->priv;

	type(f, "1");
	KUNIT_EXPECT_EQ(test, wiegand_keypad_advance(&f->keypad, f->now_us), f->now_us + 5000000);
	f->now_us += 5000000;
	KUNIT_EXPECT_EQ(test, wiegand_keypad_advance(&f->keypad, f->now_us), READER_NEVER);
	KUNIT_EXPECT_EQ(test, f->keypad.digits[0], 0);
	type(f, "2345#");
	EXPECT_HEARD(test, &f->heard, "pin 2345;");
}

static void a_bad_key_drops_the_pin(struct kunit *test)
{
	static const char *const bad[] = {
		"1100", "1101", "1110", "1111", "11100000", "00011110",
		"0 11100001 0", "1 11100001 1",
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		type(f, "12");
		send(f, bad[i]);
		type(f, "34#");
		EXPECT_HEARD(test, &f->heard, "error bad-key;");
	}
	send(f, "1110000");
	EXPECT_HEARD(test, &f->heard, "error short;");
}

static void after_a_bad_key_three_things_start_afresh(struct kunit *test)
{
	struct fixture *f = test->priv;

	wiegand_keypad_spoil(&f->keypad, f->now_us);
	type(f, "234#1#");
	wiegand_keypad_spoil(&f->keypad, f->now_us);
	type(f, "234*2#");
	wiegand_keypad_spoil(&f->keypad, f->now_us);
	/* The timeout counts from the last key, not from the damage. */
	for (int i = 0; i < 3; i++) {
		f->now_us += 4000000;
		type(f, "9");
	}
	type(f, "#");
	wiegand_keypad_spoil(&f->keypad, f->now_us);
	f->now_us += 5000000;
	type(f, "3#");
	EXPECT_HEARD(test, &f->heard, "pin 1;pin 2;pin 3;");
}

static void a_deaf_moment_leaves_no_tail(struct kunit *test)
{
	struct fixture *f = test->priv;

	type(f, "12");
	wiegand_keypad_forget(&f->keypad);
	wiegand_keypad_forget(&f->keypad);
	type(f, "34#");
	wiegand_keypad_forget(&f->keypad);
	type(f, "56#");
	EXPECT_HEARD(test, &f->heard, "pin 56;");
}

static void function_keys_and_supervision_leave_the_pin_alone(struct kunit *test)
{
	struct fixture *f = test->priv;

	send(f, "1 11100001 0");
	send(f, "00111100");
	send(f, "10101010");
	send(f, "1 00101101 0");
	f->keypad.bell_key = WIEGAND_KEY_F1;
	send(f, "00111100");
	type(f, "2#");
	EXPECT_HEARD(test, &f->heard, "key 1;key f1;key f2;key bell;pin 12;");

	for (f->keypad.mode = 0; f->keypad.mode < WIEGAND_KEYPAD_MODES; f->keypad.mode++)
		send(f, "10101010");
	EXPECT_HEARD(test, &f->heard, "");
	KUNIT_EXPECT_EQ(test, f->keypad.counters[WIEGAND_SUPERVISIONS], 1 + WIEGAND_KEYPAD_MODES);
}

static void only_a_new_card_drops_the_pin(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int round = 0; round < 2; round++) {
		type(f, "12");
		send(f, "0000 0000 0000 0001");
		type(f, "34#");
		EXPECT_HEARD(test, &f->heard, "card 16:0001;pin 1234;");
	}
	type(f, "12");
	send(f, "0000 0000 0000 0010");
	type(f, "34#");
	f->now_us += 60000000;
	type(f, "12");
	send(f, "0000 0000 0000 0010");
	type(f, "56#");
	EXPECT_HEARD(test, &f->heard, "card 16:0002;pin 34;card 16:0002;pin 56;");
}

static void a_blank_frame_is_no_card(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (f->keypad.mode = 0; f->keypad.mode < WIEGAND_KEYPAD_MODES; f->keypad.mode++) {
		send(f, "0 00000000 00000000 00000000 00000000 0");
		send(f, "1 11111111 11111111 11111111 11111111 1");
		EXPECT_HEARD(test, &f->heard, "error blank;error blank;");
	}
}

/* Send @keys, which are in the order 0 to 9, * and #, and then each with one bit changed. */
static void check_six_bit_table(struct kunit *test, const char *const keys[12])
{
	struct fixture *f = test->priv;

	for (int key = 0; key < 12; key++)
		send(f, keys[key]);
	EXPECT_HEARD(test, &f->heard,
		     "key 0;key 1;key 2;key 3;key 4;key 5;key 6;key 7;key 8;key 9;key *;key #;");
	for (int i = 0; i < 12 * 6; i++) {
		char bits[7];

		strscpy(bits, keys[i / 6], sizeof(bits));
		bits[i % 6] ^= 1;
		send(f, bits);
		EXPECT_HEARD(test, &f->heard, "error bad-key;");
	}
	send(f, "0001");
	EXPECT_HEARD(test, &f->heard, "error short;");
}

static void six_bit_keys_have_two_tables(struct kunit *test)
{
	const char *keys[12] = {
		"000001", "000010", "000100", "000111", "101001", "101010",
		"101100", "101111", "110001", "110010", "110100", "110111",
	};
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_BURST6;
	check_six_bit_table(test, keys);
	f->keypad.mode = WIEGAND_KEYPAD_BURST6_ROSSLARE;
	keys[0] = "110100";
	keys[10] = "110111";
	keys[11] = "011001";
	check_six_bit_table(test, keys);
	send(f, "000001");
	EXPECT_HEARD(test, &f->heard, "error bad-key;");
}

static void a_long_pin_is_never_shortened(struct kunit *test)
{
	struct fixture *f = test->priv;

	type(f, "12345678901234567890123456789012#");
	EXPECT_HEARD(test, &f->heard, "pin 12345678901234567890123456789012;");
	type(f, "1234567890123456789012345678901234567#12#");
	EXPECT_HEARD(test, &f->heard, "error pin-too-long;pin 12;");
}

static void a_fixed_length_needs_no_enter(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.pin_length = 4;
	type(f, "0815#4711");
	EXPECT_HEARD(test, &f->heard, "pin 0815;pin 4711;");
}

static void buffered_pins_differ_from_cards_by_facility(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_BUFFERED;
	f->keypad.pin_facility = 99;
	send(f, BUFFERED_1234);
	send(f, "0 01100011 0000000000000000 1");
	EXPECT_HEARD(test, &f->heard, "pin 1234 keypad=buffered;");
	send(f, "0 01100011 1111111111111111 1");
	EXPECT_HEARD(test, &f->heard, "error no-pin;");
	f->keypad.pin_facility = 98;
	send(f, BUFFERED_1234);
	EXPECT_HEARD(test, &f->heard, "card 26:0c609a4 parity=ok facility=99 number=1234;");
}

/* Lose, gain or change one bit in each way. None may come out as a card. */
static void damage(struct kunit *test, const char *good)
{
	struct fixture *f = test->priv;
	char text[160];

	for (size_t i = 0; good[i]; i++) {
		strscpy(text, good, sizeof(text));
		text[i] ^= good[i] != ' ';
		send(f, text);
		KUNIT_EXPECT_NULL_MSG(test, strstr(f->heard.text, "card"), "%s", text);
		f->heard.text[0] = '\0';
	}
	send(f, good + 1);
	strscpy(text, good, strlen(good));
	send(f, text);
	snprintf(text, sizeof(text), "1%s", good);
	send(f, text);
	snprintf(text, sizeof(text), "%s0", good);
	send(f, text);
	KUNIT_EXPECT_NULL_MSG(test, strstr(f->heard.text, "card"), "%s", good);
	KUNIT_EXPECT_NOT_NULL(test, strstr(f->heard.text, "error bad-pin-frame;"));
	f->heard.text[0] = '\0';
}

static void a_damaged_buffered_pin_is_no_card(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_BUFFERED;
	f->keypad.pin_facility = 99;
	damage(test, BUFFERED_1234);
}

static void a_number_fills_its_frame(struct kunit *test)
{
	static const struct {
		unsigned int count;
		const char *bits, *heard;
	} frames[] = {
		{ 26, "0 00000001 11100010 01000000 1", "pin 123456 keypad=buffered;" },
		{ 34, "1 00000000 00000001 11100010 01000000 0", "pin 123456 keypad=buffered;" },
		{ 30, "0 0000 10111100 01100001 01001110 1", "pin 12345678 keypad=buffered;" },
		{ 26, "0 00000000 11111111 11111111 1", "pin 65535 keypad=buffered;" },
		{ 42, "1 00000001 00000000 00000000 00000000 00000000 1",
		  "pin 4294967296 keypad=buffered;" },
		{ 32, "00000000 00000001 11100010 01000000", "pin 123456 keypad=buffered;" },
		{ 26, "0 11111111 11111111 11111111 1", "error no-pin;" },
		{ 26, "0 00000000 00000000 00000000 1", "" },
	};
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_NUMBER;
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		f->keypad.pin_bits = frames[i].count;
		send(f, frames[i].bits);
		EXPECT_HEARD(test, &f->heard, frames[i].heard);
		damage(test, frames[i].bits);
	}
	f->keypad.pin_bits = 34;
	send(f, BUFFERED_1234);
	EXPECT_HEARD(test, &f->heard, "card 26:0c609a4 parity=ok facility=99 number=1234;");
}

static void bcd_has_four_bits_a_digit(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_BCD;
	send(f, "0 0001 0010 0011 0100 0101 0110 0");
	send(f, "1 0000 0000 0001 0010 0011 0100 1");
	send(f, "1 1111 1111 0001 0010 0011 0100 1");
	EXPECT_HEARD(test, &f->heard,
		     "pin 123456 keypad=buffered;pin 1234 keypad=buffered;pin 1234 keypad=buffered;");
	send(f, "0 0001 0010 0011 0100 0101 1010 0");
	EXPECT_HEARD(test, &f->heard, "error bad-pin-frame;");
	damage(test, "0 0001 0010 0011 0100 0101 0110 0");
}

static void packed_pins_round_trip_and_never_leak(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_PACKED;
	for (int length = 1; length <= 32; length++) {
		char keys[34] = "", bits[140], expected[48];

		for (int i = 0; i < length; i++)
			keys[i] = '0' + recorder_random(&f->heard, 10);
		snprintf(expected, sizeof(expected), "pin %s;", keys);
		keys[length] = '#';
		spell_keys(bits, keys);
		send(f, bits);
		EXPECT_HEARD(test, &f->heard, expected);
		damage(test, bits);
	}
	send(f, "1011");
	send(f, "0001 1110 1010 0110 1000 0110 0111 0001");
	EXPECT_HEARD(test, &f->heard, "card 32:1ea68671;");
}

static void without_a_keypad_all_is_cards(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->keypad.mode = WIEGAND_KEYPAD_NONE;
	send(f, "0101");
	send(f, "1 01100011 0000010011010010 0");
	EXPECT_HEARD(test, &f->heard, "card 4:5;card 26:2c609a4 parity=bad;");
}

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	recorder_init(&f->heard);
	f->keypad.sink = &f->heard.sink;
	f->keypad.timeout_ms = 5000;
	f->keypad.pin_bits = 26;
	test->priv = f;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(burst_keys_have_their_codes),
	KUNIT_CASE(pins_are_assembled),
	KUNIT_CASE(a_pause_drops_and_wipes_the_pin),
	KUNIT_CASE(a_bad_key_drops_the_pin),
	KUNIT_CASE(after_a_bad_key_three_things_start_afresh),
	KUNIT_CASE(a_deaf_moment_leaves_no_tail),
	KUNIT_CASE(function_keys_and_supervision_leave_the_pin_alone),
	KUNIT_CASE(only_a_new_card_drops_the_pin),
	KUNIT_CASE(a_blank_frame_is_no_card),
	KUNIT_CASE(six_bit_keys_have_two_tables),
	KUNIT_CASE(a_long_pin_is_never_shortened),
	KUNIT_CASE(a_fixed_length_needs_no_enter),
	KUNIT_CASE(buffered_pins_differ_from_cards_by_facility),
	KUNIT_CASE(a_damaged_buffered_pin_is_no_card),
	KUNIT_CASE(a_number_fills_its_frame),
	KUNIT_CASE(bcd_has_four_bits_a_digit),
	KUNIT_CASE(packed_pins_round_trip_and_never_leak),
	KUNIT_CASE(without_a_keypad_all_is_cards),
	{ }
};

static struct kunit_suite suite = {
	.name = "doorwire-keypad",
	.init = fixture_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
