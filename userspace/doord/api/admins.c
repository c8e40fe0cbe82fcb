// SPDX-License-Identifier: GPL-2.0-only
/* Calls for the web interface's accounts and tokens. */
#include <pthread.h>
#include <string.h>

#include "doord/api/calls.h"
#include "doord/store/accounts.h"
#include "lib/text.h"
#include "lib/when.h"

#define PASSWORD_MIN	8
#define PASSWORD_MAX	1024
#define STAMP_BYTES	16
#define TOKEN_BYTES	32
#define TOKEN_PREFIX	"dw_"
#define TOKEN_NAME_SIZE	65

/* A hash takes 64 MiB, so there is one at a time, and never with the database held. */
static pthread_mutex_t hashing = PTHREAD_MUTEX_INITIALIZER;

static int hash_password(const char *password, char hash[crypto_pwhash_STRBYTES])
{
	int error;

	pthread_mutex_lock(&hashing);
	error = crypto_pwhash_str_alg(hash, password, strlen(password),
				      crypto_pwhash_OPSLIMIT_INTERACTIVE,
				      crypto_pwhash_MEMLIMIT_INTERACTIVE,
				      crypto_pwhash_ALG_ARGON2ID13);
	pthread_mutex_unlock(&hashing);
	return error;
}

static bool password_fits(const char *password, const char *hash)
{
	bool fits;

	pthread_mutex_lock(&hashing);
	fits = !crypto_pwhash_str_verify(hash, password, strlen(password));
	pthread_mutex_unlock(&hashing);
	return fits;
}

/* For text that is too random to guess, so that a quick hash will do. */
static void hash_quickly(const char *text, size_t bytes, char *hex)
{
	unsigned char hash[crypto_generichash_BYTES_MAX];

	crypto_generichash(hash, bytes, (const unsigned char *)text, strlen(text), NULL, 0);
	sodium_bin2hex(hex, 2 * bytes + 1, hash, bytes);
}

static int hash_new_password(struct request *request, const char *password,
			     char hash[crypto_pwhash_STRBYTES])
{
	if (strlen(password) < PASSWORD_MIN || strlen(password) > PASSWORD_MAX)
		return invalid(&request->problem, "a password has %d to %d bytes", PASSWORD_MIN,
			       PASSWORD_MAX);
	if (hash_password(password, hash))
		return fail(&request->problem, "unavailable",
			    "there is too little memory for Argon2");
	return 0;
}

static int not_found(struct request *request, const char *what)
{
	return fail(&request->problem, "not-found", "there is no %s called %s", what,
		    param_text(request, "name"));
}

static int reply_admin(struct request *request, const struct account *admin)
{
	char stamp[2 * STAMP_BYTES + 1];

	hash_quickly(admin->hash, STAMP_BYTES, stamp);
	return reply_merge(request, json_pack("{s:s s:s s:s}", "name", admin->name, "stamp", stamp,
					      "role", admin->role));
}

/* Take the request's name, and its role if it has one. */
static int name_account(struct request *request, struct account *account, size_t name_size)
{
	const char *role = param_text(request, "role");

	if (param_name(request, "name", name_size, ""))
		return -1;
	if (role && roles_check_name(role, &request->problem))
		return -1;
	text_copy(account->name, param_text(request, "name"), sizeof(account->name));
	if (role || !account->role[0])
		text_copy(account->role, role ?: ROLE_NAME_DEFAULT, sizeof(account->role));
	return 0;
}

static void log_account(struct request *request, const struct account *account)
{
	char detail[sizeof(*account)];

	snprintf(detail, sizeof(detail), "%s: %s", account->name, account->role);
	request_log(request, NULL, detail);
}

static void log_login(struct request *request, const char *actor, bool right)
{
	struct event event = request_change(request, NULL);
	char from[80];

	text_copy(from, param_text(request, "from"), sizeof(from));
	event.type = "login";
	event.result = right ? "ok" : "failed";
	event.actor = actor;
	event.detail = from;
	request_journal_event(request, &event);
}

static void list_account(const struct account *account, void *list)
{
	json_t *item = json_pack("{s:s s:s}", "name", account->name, "role", account->role);
	char time[WHEN_SIZE];

	if (account->created)
		json_object_set_new(item, "created",
				    json_string(when_format(account->created, time)));
	json_array_append_new(list, item);
}

static int call_set(struct request *request)
{
	const char *password = param_text(request, "password");
	char hash[crypto_pwhash_STRBYTES];
	struct account admin;
	bool known;

	if (password && hash_new_password(request, password, hash))
		return -1;
	if (request_write(request))
		return -1;
	known = admin_by_name(request->db, param_text(request, "name"), &admin);
	if (!password && !(known && param_given(request, "role")))
		return invalid(&request->problem, "password is missing");
	if (name_account(request, &admin, PERSON_NAME_SIZE))
		return -1;
	if (password)
		text_copy(admin.hash, hash, sizeof(admin.hash));
	admin_save(request->db, &admin);
	log_account(request, &admin);
	return 0;
}

static int call_remove(struct request *request)
{
	const char *name = param_text(request, "name");

	if (!admin_delete(request->db, name))
		return not_found(request, "administrator");
	request_log(request, NULL, name);
	return 0;
}

static int call_list(struct request *request)
{
	json_t *admins = json_array();

	admins_each(request->db, list_account, admins);
	return reply_set(request, "admins", admins);
}

static int call_get(struct request *request)
{
	struct account admin;

	if (!admin_by_name(request->db, param_text(request, "name"), &admin))
		return not_found(request, "administrator");
	return reply_admin(request, &admin);
}

/* Lets go of the database. */
static int check_password(struct request *request, struct account *admin)
{
	bool known = admin_by_name(request->db, param_text(request, "name"), admin);
	const char *password = param_text(request, "password");

	if (request_end(request, 0))
		return -1;
	if (!known)
		hash_password(password, admin->hash);	/* only to take as long */
	else if (password_fits(password, admin->hash))
		return 0;
	/* An unknown name is left out: it may be a password typed into the wrong box. */
	log_login(request, admin->name, false);
	return fail(&request->problem, "refused", "the name or the password is wrong");
}

static int call_login(struct request *request)
{
	struct account admin;

	if (check_password(request, &admin))
		return -1;
	log_login(request, admin.name, true);
	return reply_admin(request, &admin);
}

static int call_password(struct request *request)
{
	char hash[crypto_pwhash_STRBYTES];
	struct account checked, admin;

	if (check_password(request, &checked) ||
	    hash_new_password(request, param_text(request, "new_password"), hash) ||
	    request_write(request))
		return -1;
	if (!admin_by_name(request->db, checked.name, &admin) || strcmp(admin.hash, checked.hash))
		return fail(&request->problem, "refused", "the account has just been changed");
	text_copy(admin.hash, hash, sizeof(admin.hash));
	admin_save(request->db, &admin);
	request_log(request, NULL, admin.name);
	return reply_admin(request, &admin);
}

static int call_token_add(struct request *request)
{
	char secret[sizeof(TOKEN_PREFIX) + 2 * TOKEN_BYTES] = TOKEN_PREFIX;
	struct account token = { .created = when_now_ms() / 1000 };
	unsigned char bytes[TOKEN_BYTES];

	if (name_account(request, &token, TOKEN_NAME_SIZE))
		return -1;
	randombytes_buf(bytes, sizeof(bytes));
	sodium_bin2hex(secret + strlen(secret), 2 * TOKEN_BYTES + 1, bytes, sizeof(bytes));
	hash_quickly(secret, TOKEN_BYTES, token.hash);
	if (!token_add(request->db, &token))
		return fail(&request->problem, "conflict", "there is already a token called %s",
			    token.name);
	log_account(request, &token);
	return reply_merge(request, json_pack("{s:s s:s s:s}", "name", token.name,
					      "role", token.role, "token", secret));
}

static int call_token_remove(struct request *request)
{
	const char *name = param_text(request, "name");

	if (!token_delete(request->db, name))
		return not_found(request, "token");
	request_log(request, NULL, name);
	return 0;
}

static int call_token_list(struct request *request)
{
	json_t *tokens = json_array();

	tokens_each(request->db, list_account, tokens);
	return reply_set(request, "tokens", tokens);
}

static int call_token_check(struct request *request)
{
	char hash[2 * TOKEN_BYTES + 1];
	struct account token;

	hash_quickly(param_text(request, "token"), TOKEN_BYTES, hash);
	if (!token_by_hash(request->db, hash, &token)) {
		log_login(request, NULL, false);
		return fail(&request->problem, "refused", "the token is wrong, or was removed");
	}
	return reply_merge(request, json_pack("{s:s s:s s:s+}", "name", token.name,
					      "role", token.role, "actor", "token:", token.name));
}

/* Logins are the client's own business. Passed on, they would let a user guess unthrottled. */
const struct call admin_calls[] = {
	{ "admin.set", call_set, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "name!s password:s role:s" },
	{ "admin.remove", call_remove, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_WRITE, "name!s" },
	{ "admin.list", call_list, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_READ, "" },
	{ "admin.get", call_get, ROLE_MANAGER, AS_NO_ACCOUNT, ANYWHERE, DB_READ, "name!s" },
	{ "admin.login", call_login, ROLE_MANAGER, AS_NO_ACCOUNT, ANYWHERE, DB_READ,
	  "name!s password!s from:s" },
	{ "admin.password", call_password, ROLE_MANAGER, AS_NO_ACCOUNT, ANYWHERE, DB_READ,
	  "name!s password!s new_password!s from:s" },
	{ "token.add", call_token_add, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_WRITE,
	  "name!s role:s" },
	{ "token.remove", call_token_remove, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_WRITE,
	  "name!s" },
	{ "token.list", call_token_list, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_READ, "" },
	{ "token.check", call_token_check, ROLE_MANAGER, AS_NO_ACCOUNT, ANYWHERE, DB_READ,
	  "token!s from:s" },
	{ }
};
