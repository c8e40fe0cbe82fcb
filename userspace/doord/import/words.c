// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <string.h>

#include "doord/import/words.h"
#include "lib/text.h"

/* The likeliest heading comes first. A bare "ID" is left out: it may be a row's number. */
static const struct {
	const char *name;
	int plain;		/* how many of the headings are plain */
	const char *headings;
} fields[FIELD_COUNT] = {
	[FIELD_NONE] = { "ignore", 0, "" },
	[FIELD_NAME] = { "name", 3, "name|fullname|person|membername|employeename|cardholder|"
			 "cardholdername|displayname" },
	[FIELD_FIRST_NAME] = { "first_name", 0, "firstname|givenname|forename|firstnames" },
	[FIELD_MIDDLE_NAME] = { "middle_name", 0, "middlename" },
	[FIELD_LAST_NAME] = { "last_name", 0, "lastname|surname|familyname" },
	[FIELD_MEMBER_ID] = { "member_id", 0, "memberid|userid|membernumber|memberno|membershipid|"
			      "membershipnumber|membershipno|personnelid|personnelnumber|"
			      "personnelno|employeeid|employeenumber|employeeno|staffid|"
			      "staffnumber|studentid|studentnumber|contactid" },
	[FIELD_EMAIL] = { "email", 0, "email|emailaddress|useremail" },
	[FIELD_NOTES] = { "notes", 0, "notes|note|comments|comment|remarks" },
	[FIELD_CARD] = { "card", 4, "card|cards|cardnumber|badge|cardno|cardid|cardnumbers|"
			 "badgenumber|badgeid|fob|keyfob|fobnumber|fobid|tokennumber|rfid|rfidtag|"
			 "nfccard|nfccards|nfcid|nfccardid|accesscard" },
	[FIELD_FACILITY] = { "facility", 0, "facility|facilitycode|sitecode|fc" },
	[FIELD_LOST] = { "lost", 0, "lost|lostcards|lostcard|cardlost" },
	[FIELD_PIN] = { "pin", 2, "pin|pincode|pinnumber" },
	[FIELD_DOORS] = { "doors", 2, "doors|door" },
	[FIELD_GROUPS] = { "groups", 2, "groups|group|accesslevel|accesslevels|accessgroup|"
			   "accessgroups|usergroup|usergroups" },
	[FIELD_VALID_FROM] = { "valid_from", 5, "validfrom|from|start|starts|startdate|"
			       "activationdate|activation|activedate|activefrom|validfromdate|"
			       "fromdate|effectivedate" },
	[FIELD_VALID_UNTIL] = { "valid_until", 6, "validuntil|validto|until|expires|expiry|enddate|"
				"expirydate|expirationdate|expiration|expiredate|expireson|"
				"validtill|validthrough|validthru|to|todate|end|ends|renewaldue|"
				"renewaldate|paiduntil|paidthrough|deactivationdate|"
				"membershipexpiry|membershipexpires" },
	[FIELD_USES] = { "uses", 1, "uses" },
	[FIELD_USED] = { "used", 1, "used" },
	[FIELD_SUSPENDED] = { "suspended", 1, "suspended" },
	[FIELD_STATUS] = { "status", 0, "status|membershipstatus|memberstatus|userstatus|"
			   "cardstatus|accountstatus|active|isactive|enabled|membershipenabled" },
	[FIELD_BLOCKED] = { "blocked", 0, "blocked|archived|disabled|inactive|barred|isbarred|"
			    "banned|lapsed|expired|suspendedmember" },
	[FIELD_ONE_DOOR] = { "door", 0, "" },
};

static const char yes_words[] = "yes|y|true|1|x";
static const char no_words[] = "no|n|false|0";
/* Wild Apricot's "Pending - Renewal" and "Pending - Level change" are members still. */
static const char active_words[] =
	"active|activated|current|valid|enabled|paid|ok|pendingrenewal|pendinglevelchange";
static const char plainly_inactive_words[] =
	"inactive|notactive|lapsed|expired|suspended|deactivated|cancelled|canceled|terminated|"
	"resigned|expelled|deceased|blocked|banned|barred|blacklisted|revoked|formermember|"
	"exmember|nolongeramember|noaccess|inaktiv|gesperrt|gekündigt|ausgetreten|inactif|inactivo";
/* These are also said of hands, invoices and lockers. */
static const char inactive_words[] =
	"disabled|left|leaver|former|ended|archived|deleted|frozen|paused|onhold|unpaid|notpaid|"
	"overdue|pastdue|arrears|inarrears|lost|stolen|denied|rejected|withdrawn|notamember|"
	"noshow|pending|pendingnew";

static const struct {
	unsigned int sense;
	const char *words;
} senses[] = {
	{ 0, "a|is|has|in|of|on|at|the|de|good|annual|date|datum|fecha|day|time|incl|inclusive|"
	  "check|move" },
	{ SENSE_MEMBERSHIP, "state|type|level|category|tier|plan|dues|fee|fees|subs|subscription|"
	  "payment|account|contract|employment|lease|tenancy|booking|stay|user|card|badge|fob|"
	  "door|entry|renewal" },
	{ SENSE_MEMBERSHIP | SENSE_STATUS, "status|statut|estado" },
	{ SENSE_MEMBERSHIP | SENSE_BELONGS, "member|members|membership|standing|access|still|"
	  "mitglied|mitgliedschaft" },
	{ SENSE_MEMBERSHIP | SENSE_IS_IN, "active|current|currently|valid|enabled|paid|paidup|"
	  "approved|allowed|authorised|authorized|aktiv|actif|activo|gültig|gueltig|geldig" },
	{ SENSE_IS_OUT, "former|ex|left|leaver|leaving|ban|cancellation|termination|suspension|"
	  "blacklist|hold|locked|austritt" },
	{ SENSE_START, "start|starts|begin|begins|from|arrival|checkin|checkindate|movein|"
	  "moveindate" },
	{ SENSE_END, "end|ends|ending|expiry|expires|expire|expiration|exp|until|till|to|through|"
	  "thru|out|departure|checkout|lastday|cutoff|bis|ablauf|ablaufdatum|échéance|echeance|fin|"
	  "hasta|caducidad|vencimiento|vigencia|scadenza|vervaldatum|tot|有効期限|有效期" },
	{ SENSE_OTHER_TOPIC, "email|emails|mail|mailing|newsletter|marketing|sms|phone|locker|"
	  "parking|insurance|licence|license|permit|passport|certificate|certification|cert|aid|"
	  "cpr|dbs|waiver|training|induction|course|class|event|order|invoice|credit|volunteer|"
	  "committee|board|team|magazine|marital|medical|previous" },
};

static const char sheet_errors[] = "#N/A|#REF!|#VALUE!|#NAME?|#DIV/0!|#NUM!|#NULL!|#ERROR!";
static const char footer_labels[] =
	"total|totals|subtotal|grandtotal|totalmembers|totalusers|totalpeople|totalrecords|"
	"totalrows|totalcount|summe|gesamt|exported|exportedon|exportedby|generated|generatedon|"
	"generatedby|printed|printedon|printedby|lastupdated|endofreport|endoflist|endoffile|"
	"confidential";
static const char footer_words[] =
	"total|count|page|members|people|records|rows|export|exported|generated|printed|created|"
	"updated|report|source|copyright";

static bool is_key_byte(char byte)
{
	return isalnum((unsigned char)byte) || byte & 0x80;
}

static char *word_key(const char *text, char key[KEY_SIZE])
{
	size_t length = 0;

	for (; *text && length < KEY_SIZE - 1; text++) {
		if (!strncmp(text, "\u00a0", 2))
			text++;
		else if (is_key_byte(*text))
			key[length++] = tolower((unsigned char)*text);
	}
	key[length] = '\0';
	return key;
}

static char *without_digits(char *key)
{
	char *end = key;

	for (const char *at = key; *at; at++)
		if (!isdigit((unsigned char)*at))
			*end++ = *at;
	*end = '\0';
	return key;
}

/* Words are parted by spaces or signs, or start with a capital as in "ContractEnd". */
static bool next_word(const char **text, char word[KEY_SIZE])
{
	const char *at = *text;
	size_t length = 0;

	while (*at && !is_key_byte(*at))
		at++;
	while (is_key_byte(*at) && length < KEY_SIZE - 1) {
		word[length++] = tolower((unsigned char)*at++);
		if (islower((unsigned char)at[-1]) && isupper((unsigned char)*at))
			break;
	}
	word[length] = '\0';
	*text = at;
	return length;
}

bool word_matches(const char *text, const char *other)
{
	char key[KEY_SIZE], other_key[KEY_SIZE];

	if (!*word_key(text, key))
		return !strcmp(text, other);
	return !strcmp(key, word_key(other, other_key));
}

bool word_is_shared(const char *text, const char *other)
{
	char word[KEY_SIZE], other_word[KEY_SIZE];

	while (next_word(&text, word))
		for (const char *rest = other; next_word(&rest, other_word);)
			if (!strcmp(word, other_word))
				return true;
	return false;
}

const char *field_name(enum field field)
{
	return fields[field].name;
}

enum field word_field(const char *heading, int *rank)
{
	char key[KEY_SIZE], item[ITEM_SIZE];

	word_key(heading, key);
	for (enum field field = FIELD_NAME; field < FIELD_COUNT; field++) {
		const char *list = fields[field].headings;

		for (*rank = 1; list_next(&list, item); ++*rank)
			if (!strcmp(item, key))
				return field;
	}
	/* "Card 1", "Card 2"; but not "2019 card" */
	if (isdigit((unsigned char)*key))
		return FIELD_NONE;
	if (list_has(fields[FIELD_CARD].headings, without_digits(key)))
		return FIELD_CARD;
	return FIELD_NONE;
}

bool word_is_plain(enum field field, int rank)
{
	return rank <= fields[field].plain;
}

static unsigned int sense_of_word(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(senses); i++)
		if (list_has(senses[i].words, word))
			return senses[i].sense;
	if (word_status(word) == ANSWER_NO)
		return SENSE_IS_OUT;
	return *word ? SENSE_UNKNOWN : 0;
}

unsigned int word_sense(const char *heading)
{
	char word[KEY_SIZE];
	unsigned int sense;
	int rank;

	if (word_field(heading, &rank) == FIELD_VALID_FROM)
		return SENSE_START;
	if (word_field(heading, &rank) == FIELD_VALID_UNTIL)
		return SENSE_END;
	/* "Last day" and "Paid up" count as one word. */
	sense = sense_of_word(word_key(heading, word));
	if (sense != SENSE_UNKNOWN)
		return sense;
	for (sense = 0; next_word(&heading, word);)
		sense |= sense_of_word(without_digits(word));
	return sense;
}

enum answer word_flag(const char *cell)
{
	char lower[8];

	/* Not by its key: "-1" and "yes?" are no plain answers. */
	text_copy(lower, cell, sizeof(lower));
	for (char *at = lower; *at; at++)
		*at = tolower((unsigned char)*at);
	if (list_has(yes_words, lower))
		return ANSWER_YES;
	return list_has(no_words, lower) ? ANSWER_NO : ANSWER_UNKNOWN;
}

enum answer word_status(const char *cell)
{
	char key[KEY_SIZE];

	if (list_has(active_words, word_key(cell, key)))
		return ANSWER_YES;
	if (list_has(plainly_inactive_words, key) || list_has(inactive_words, key))
		return ANSWER_NO;
	return ANSWER_UNKNOWN;
}

bool word_plainly_keeps_out(const char *cell)
{
	char key[KEY_SIZE];

	return list_has(plainly_inactive_words, word_key(cell, key));
}

bool word_starts_inactive(const char *cell)
{
	char word[KEY_SIZE];

	return next_word(&cell, word) && word_plainly_keeps_out(word);
}

bool word_is_sheet_error(const char *cell)
{
	return *cell == '#' && list_has(sheet_errors, cell);
}

bool word_is_footer_label(const char *cell)
{
	char key[KEY_SIZE];

	return list_has(footer_labels, without_digits(word_key(cell, key)));
}

bool word_is_footer(const char *cell)
{
	char word[KEY_SIZE];

	if (!strpbrk(cell, DIGITS ":"))
		return false;
	while (next_word(&cell, word))
		if (list_has(footer_words, word))
			return true;
	return false;
}
