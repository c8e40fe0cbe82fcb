// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/keys.h"
#include "lib/text.h"

#define SITE_MARK	"doorwire-site-key-1"
#define FOLLOWER_MARK	"doorwire-follower-key-1"
#define SPACES		" \t\r\n"
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define CHECK_BYTES	4
#define FILE_MAX	512

/* What a follower's key file holds. */
struct invitation {
	unsigned char verify[crypto_sign_PUBLICKEYBYTES], list[KEY_BYTES], pair[KEY_BYTES];
};

bool name_is_valid(const char *name)
{
	size_t length = strlen(name);

	return length && length < NAME_SIZE && strspn(name, NAME_LETTERS) == length;
}

static void derive(const unsigned char *key, const char *kind, const char *text,
		   unsigned char result[KEY_BYTES])
{
	crypto_generichash_state state;

	crypto_generichash_init(&state, key, KEY_BYTES, KEY_BYTES);
	crypto_generichash_update(&state, (const unsigned char *)kind, strlen(kind) + 1);
	crypto_generichash_update(&state, (const unsigned char *)text, strlen(text));
	crypto_generichash_final(&state, result, KEY_BYTES);
}

void keys_alias(const struct keys *keys, const char *kind, const char *text, char alias[ALIAS_SIZE])
{
	unsigned char hash[KEY_BYTES];

	derive(keys->list, kind, text, hash);
	sodium_bin2hex(alias, ALIAS_SIZE, hash, ALIAS_SIZE / 2);
}

void keys_pair_by_alias(const struct keys *keys, const char *alias, struct pair *pair)
{
	text_copy(pair->alias, alias, sizeof(pair->alias));
	derive(keys->master, "pair", pair->alias, pair->key);
}

void keys_pair_by_name(const struct keys *keys, const char *name, struct pair *pair)
{
	char alias[ALIAS_SIZE];

	keys_alias(keys, "controller", name, alias);
	keys_pair_by_alias(keys, alias, pair);
}

/* A few bytes of hash follow the secret, so that a slip in copying it is named as such. */
static void print_secret(FILE *file, const void *secret, size_t size)
{
	unsigned char check[crypto_generichash_BYTES];
	char hex[2 * sizeof(struct invitation) + 1];

	crypto_generichash(check, sizeof(check), secret, size, NULL, 0);
	fputs(sodium_bin2hex(hex, sizeof(hex), secret, size), file);
	fprintf(file, "%s\n", sodium_bin2hex(hex, sizeof(hex), check, CHECK_BYTES));
}

static bool parse_secret(const char *hex, void *secret, size_t size)
{
	unsigned char bytes[sizeof(struct invitation) + CHECK_BYTES];
	unsigned char check[crypto_generichash_BYTES];
	size_t got;

	if (sodium_hex2bin(bytes, sizeof(bytes), hex, strlen(hex), SPACES, &got, NULL) ||
	    got != size + CHECK_BYTES)
		return false;
	memcpy(secret, bytes, size);
	crypto_generichash(check, sizeof(check), bytes, size, NULL, 0);
	return !memcmp(check, bytes + size, CHECK_BYTES);
}

int keys_generate(const char *path, struct problem *problem)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	unsigned char master[KEY_BYTES];
	FILE *file;
	int error;

	if (fd < 0 && errno == EEXIST)
		return invalid(problem, "%s exists, and a key is never overwritten", path);
	if (fd < 0)
		return invalid(problem, "cannot create %s: %s", path, strerror(errno));
	file = fdopen(fd, "w");
	if (!file) {
		close(fd);
		return invalid(problem, "out of memory");
	}
	randombytes_buf(master, sizeof(master));
	fputs(SITE_MARK " ", file);
	print_secret(file, master, sizeof(master));
	error = fflush(file) || fsync(fd);
	if (error) {
		problem_set(problem, "invalid", "cannot write %s: %s", path, strerror(errno));
		unlink(path);
	}
	fclose(file);
	return -error;
}

void keys_invite(const struct keys *keys, const char *name, FILE *file)
{
	struct invitation invitation;

	memcpy(invitation.verify, keys->verify, sizeof(invitation.verify));
	memcpy(invitation.list, keys->list, sizeof(invitation.list));
	memcpy(invitation.pair, keys->own.key, sizeof(invitation.pair));
	fprintf(file, FOLLOWER_MARK " %s ", name);
	print_secret(file, &invitation, sizeof(invitation));
}

static bool load_site_key(struct keys *keys, const char *hex, const char *name)
{
	unsigned char seed[crypto_sign_SEEDBYTES];

	if (!parse_secret(hex, keys->master, sizeof(keys->master)))
		return false;
	keys->can_sign = true;
	derive(keys->master, "sign", "", seed);
	crypto_sign_seed_keypair(keys->verify, keys->sign, seed);
	derive(keys->master, "list", "", keys->list);
	keys_pair_by_name(keys, name, &keys->own);
	return true;
}

static bool load_invitation(struct keys *keys, const char *hex, const char *name)
{
	struct invitation invitation;

	if (!parse_secret(hex, &invitation, sizeof(invitation)))
		return false;
	memcpy(keys->verify, invitation.verify, sizeof(keys->verify));
	memcpy(keys->list, invitation.list, sizeof(keys->list));
	memcpy(keys->own.key, invitation.pair, sizeof(keys->own.key));
	keys_alias(keys, "controller", name, keys->own.alias);
	return true;
}

static int parse_file(struct keys *keys, char *text, const char *path, const char *name,
		      struct problem *problem)
{
	const char *mark, *invited;
	char *rest;
	bool good;

	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		text += strlen(BYTE_ORDER_MARK);
	mark = strtok_r(text, SPACES, &rest) ?: "";
	if (!strcmp(mark, SITE_MARK)) {
		good = load_site_key(keys, rest, name);
	} else if (!strcmp(mark, FOLLOWER_MARK)) {
		invited = strtok_r(NULL, SPACES, &rest) ?: "";
		good = name_is_valid(invited) && load_invitation(keys, rest, name);
		if (good && strcmp(invited, name))
			return invalid(problem, "%s is the key of the follower %s, not of %s", path,
				       invited, name);
	} else {
		return invalid(problem, "%s is not a key from doorsync keygen or doorsync invite",
			       path);
	}
	if (!good)
		return invalid(problem, "the key %s is damaged or cut short", path);
	keys_alias(keys, "site", "", keys->site);
	return 0;
}

int keys_load(struct keys *keys, const char *path, const char *name, struct problem *problem)
{
	FILE *file = fopen(path, "re");
	char text[FILE_MAX] = "";
	int error;

	*keys = (struct keys){ };
	if (!file)
		return invalid(problem, "cannot read the key %s: %s", path, strerror(errno));
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	error = parse_file(keys, text, path, name, problem);
	sodium_memzero(text, sizeof(text));
	return error;
}
