// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "doord/store/db.h"
#include "doord/store/disk.h"
#include "doord/store/store.h"
#include "lib/text.h"

#define NEW_KEY		"incoming.key"
#define NEW_KEY_DRAFT	"incoming.key.tmp"
#define CLOSE_SECONDS	3

struct store {
	char folder[PATH_MAX - 32];
	int fd;
	bool read_only, in_ram;
	pthread_rwlock_t files;		/* shared by users of the files; exclusive to swap them */
	pthread_mutex_t writing;
	struct key_set keys;
	struct db writer, doors;

	/* Never freed: any thread may still be reading it. */
	_Atomic(char *) trouble;
};

char *store_path(const struct store *store, const char *name, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s", store->folder, name);
	return path;
}

static bool exists(struct store *store, const char *name)
{
	struct stat status;

	return !fstatat(store->fd, name, &status, AT_SYMLINK_NOFOLLOW) || errno != ENOENT;
}

/* Rename, if the file is there, and make that last. */
static int move(struct store *store, const char *from, const char *to)
{
	if (renameat(store->fd, from, store->fd, to))
		return errno == ENOENT ? 0 : -1;
	return fsync(store->fd);
}

static int files_failure(struct store *store, struct problem *problem)
{
	return fail(problem, "unavailable", "cannot write in %s: %s", store->folder,
		    strerror(errno));
}

/* NEW_KEY exists from the moment a replacement is decided until it is done. Safe to repeat. */
static int finish_replacing(struct store *store, struct problem *problem)
{
	if (!exists(store, NEW_KEY))
		return 0;
	if (exists(store, STORE_NEW_DB)) {
		if (move(store, STORE_DB DB_WAL, STORE_OLD_DB DB_WAL) ||
		    move(store, STORE_DB, STORE_OLD_DB) || move(store, STORE_NEW_DB, STORE_DB))
			return files_failure(store, problem);
	}
	if (move(store, STORE_KEY, STORE_OLD_KEY) || move(store, NEW_KEY, STORE_KEY))
		return files_failure(store, problem);
	return 0;
}

static int decide_replacing(struct store *store, const struct key_set *keys,
			    struct problem *problem)
{
	char path[PATH_MAX];

	if (key_save(keys, store_path(store, NEW_KEY_DRAFT, path), problem))
		return -1;
	unlinkat(store->fd, STORE_OLD_DB DB_WAL, 0);
	unlinkat(store->fd, STORE_OLD_DB, 0);
	unlinkat(store->fd, STORE_OLD_KEY, 0);
	if (move(store, NEW_KEY_DRAFT, NEW_KEY))
		return files_failure(store, problem);
	return 0;
}

static int create(struct store *store, struct problem *problem)
{
	int fd = openat(store->fd, STORE_NEW_DB, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	char path[PATH_MAX];
	struct db db;

	if (fd < 0)
		return files_failure(store, problem);
	close(fd);
	crypto_kdf_keygen(store->keys.master);
	key_derive(&store->keys);
	db_open(&db, store_path(store, STORE_NEW_DB, path), &store->keys);
	db_script(&db, "PRAGMA journal_mode = MEMORY");
	schema_create(&db);
	db_close(&db);
	if (db_check(&db, problem))
		return -1;
	return decide_replacing(store, &store->keys, problem);
}

static void open_connection(struct store *store, struct db *db)
{
	char path[PATH_MAX];

	store_path(store, STORE_DB, path);
	if (store->read_only)
		db_open_read_only(db, path, &store->keys);
	else
		db_open(db, path, &store->keys);
}

static int connect_all(struct store *store, struct problem *problem)
{
	char path[PATH_MAX];
	struct stat status;

	if (finish_replacing(store, problem))
		return -1;
	if (stat(store_path(store, STORE_DB, path), &status) || !status.st_size)
		return fail(problem, "unavailable", "the database %s is missing or empty", path);
	if (key_load(&store->keys, store_path(store, STORE_KEY, path), problem))
		return -1;
	store->read_only = disk_is_read_only(store->fd);
	open_connection(store, &store->writer);
	sqlite3_busy_timeout(store->writer.sqlite, 5000);
	if (schema_accept(&store->writer, problem))
		return -1;
	if (!store->read_only)
		db_script(&store->writer, "PRAGMA journal_mode = WAL;"
			  "PRAGMA journal_size_limit = 4194304");
	/* The read opens the write-ahead log, which then stays open until doord ends. */
	db_script(&store->writer, "SELECT 1 FROM meta");
	open_connection(store, &store->doors);
	/* From its first read on, this holds the one lock that it needs. It never waits. */
	db_script(&store->doors, "PRAGMA query_only = ON; SELECT 1 FROM meta;"
		  "PRAGMA busy_timeout = 0");
	if (db_check(&store->writer, problem))
		return -1;
	return db_check(&store->doors, problem);
}

const char *store_trouble(struct store *store)
{
	return store->trouble;
}

void store_condemn(struct store *store, const char *cause)
{
	char *text, *none = NULL;

	if (asprintf(&text, "%s. Doors stay locked. Put the file back and restart doord, or run "
		     "\"doorctl restore BACKUP\"", cause) < 0)
		abort();
	/* The first cause is the one to tell. */
	if (!atomic_compare_exchange_strong(&store->trouble, &none, text))
		free(text);
}

bool store_is_read_only(const struct store *store)
{
	return disk_is_read_only(store->fd);
}

const char *store_ram_warning(const struct store *store)
{
	if (!store->in_ram)
		return NULL;
	return "the state folder is on an overlay in RAM, so every change and the log will be lost "
	       "at the next reboot. Turn the overlay off, or put the folder on a real disk";
}

/* A source's lockdown can become a manager's. In this order, it has a file throughout. */
static const struct {
	int64_t holder;
	const char *name;
} lockdown_files[] = {
	{ LOCKDOWN_BY_MANAGER, "lockdown" },
	{ LOCKDOWN_BY_OPERATOR, "lockdown-by-operator" },
	{ LOCKDOWN_BY_SOURCE, "lockdown-by-source" },
};

int64_t store_lockdown(struct store *store)
{
	int64_t holders = 0;

	for (size_t i = 0; i < ARRAY_SIZE(lockdown_files); i++)
		if (exists(store, lockdown_files[i].name))
			holders |= lockdown_files[i].holder;
	return holders;
}

static void set_flag_file(struct store *store, const char *name, bool on)
{
	if (on == exists(store, name))
		return;
	if (on) {
		int fd = openat(store->fd, name, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);

		if (fd >= 0)
			close(fd);
	} else {
		unlinkat(store->fd, name, 0);
	}
	fsync(store->fd);
}

void store_set_lockdown(struct store *store, int64_t holders)
{
	for (size_t i = 0; i < ARRAY_SIZE(lockdown_files); i++)
		set_flag_file(store, lockdown_files[i].name, holders & lockdown_files[i].holder);
}

static void disconnect(struct store *store)
{
	/* Leave damaged files just as they were found. */
	if (store->trouble && store->writer.sqlite)
		sqlite3_db_config(store->writer.sqlite, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
	db_close(&store->doors);
	db_close(&store->writer);
}

static int connect_or_condemn(struct store *store, struct problem *problem)
{
	int error = connect_all(store, problem);

	store->trouble = NULL;
	if (error) {
		store_condemn(store, problem->message);
		disconnect(store);
	}
	return error;
}

static int take_folder(struct store *store, const char *folder, struct problem *problem)
{
	text_copy(store->folder, folder, sizeof(store->folder));
	mkdir(folder, 0700);
	store->fd = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (store->fd < 0)
		return fail(problem, "unavailable", "%s: %s", folder, strerror(errno));
	if (flock(store->fd, LOCK_EX | LOCK_NB))
		return fail(problem, "busy", "another doord is using %s", folder);
	store->in_ram = disk_is_ram_overlay(store->fd);

	unlinkat(store->fd, STORE_BACKUP, 0);
	if (exists(store, NEW_KEY))
		return 0;
	unlinkat(store->fd, STORE_NEW_DB, 0);
	if (exists(store, STORE_DB) || exists(store, STORE_DB DB_WAL) ||
	    exists(store, STORE_KEY))
		return 0;
	return create(store, problem);
}

struct store *store_open(const char *folder, struct problem *problem)
{
	struct store *store = malloc(sizeof(*store));

	if (!store) {
		problem_set(problem, "unavailable", "out of memory");
		return NULL;
	}
	*store = (struct store){
		.files = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
		.writing = PTHREAD_MUTEX_INITIALIZER,
	};
	/* Counting allocations would take a lock that the doors share with every client. */
	sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
	sqlite3_config(SQLITE_CONFIG_URI, 0);
	if (take_folder(store, folder, problem)) {
		free(store);
		return NULL;
	}
	connect_or_condemn(store, problem);
	return store;
}

static bool lock_files_soon(struct store *store)
{
	struct timespec deadline;

	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += CLOSE_SECONDS;
	return !pthread_rwlock_timedwrlock(&store->files, &deadline);
}

bool store_reopen_writable(struct store *store)
{
	struct problem unused;
	int error;

	if (!store->read_only || store_is_read_only(store) || !lock_files_soon(store))
		return false;
	disconnect(store);
	error = connect_or_condemn(store, &unused);
	pthread_rwlock_unlock(&store->files);
	return !error;
}

void store_close(struct store *store)
{
	if (lock_files_soon(store))
		disconnect(store);
}

static struct db *writer(struct store *store)
{
	if (store->trouble) {
		store->writer.error = SQLITE_CANTOPEN;
		text_copy(store->writer.message, "it is unavailable",
			  sizeof(store->writer.message));
	}
	return &store->writer;
}

struct db *store_begin_replacing(struct store *store)
{
	pthread_rwlock_wrlock(&store->files);
	return writer(store);
}

int store_replace(struct store *store, const struct key_set *keys, bool *replaced,
		  struct problem *problem)
{
	int error = decide_replacing(store, keys, problem);

	*replaced = !error || exists(store, NEW_KEY);
	if (!*replaced)
		return -1;
	db_reset(&store->writer);
	disconnect(store);
	return connect_or_condemn(store, problem);
}

void store_end_replacing(struct store *store)
{
	db_reset(&store->writer);
	if (!exists(store, NEW_KEY))
		unlinkat(store->fd, STORE_NEW_DB, 0);
	pthread_rwlock_unlock(&store->files);
}

struct db *store_read(struct store *store, struct problem *problem)
{
	struct db *db = NULL;

	pthread_rwlock_rdlock(&store->files);
	if (!store->trouble)
		db = malloc(sizeof(*db));
	if (db) {
		open_connection(store, db);
		return db;
	}
	problem_set(problem, "unavailable", "%s", store_trouble(store) ?: "out of memory");
	pthread_rwlock_unlock(&store->files);
	return NULL;
}

struct db *store_lock_writer(struct store *store)
{
	pthread_rwlock_rdlock(&store->files);
	pthread_mutex_lock(&store->writing);
	return writer(store);
}

struct db *store_write(struct store *store, struct problem *problem)
{
	struct db *db = store_lock_writer(store);

	if (!db->error)
		return db;
	problem_set(problem, "unavailable", "%s", store_trouble(store));
	store_release(store, db);
	return NULL;
}

static bool shows_damage(const struct db *db)
{
	return db->error == SQLITE_CORRUPT || db->error == SQLITE_NOTADB;
}

void store_release(struct store *store, struct db *db)
{
	if (shows_damage(db))
		store_condemn(store, db->message);
	if (db == &store->writer) {
		db_reset(db);
		pthread_mutex_unlock(&store->writing);
	} else {
		db_close(db);
		free(db);
	}
	pthread_rwlock_unlock(&store->files);
}

struct db *store_doors(struct store *store)
{
	if (store->trouble)
		return NULL;
	/* One transaction, so that a decision never sees half of a change. */
	db_begin(&store->doors);
	return &store->doors;
}

bool store_doors_done(struct store *store)
{
	struct db *db = &store->doors;
	bool sound = !db->error;

	/* This connection only reads, so an I/O error is not a full disk. */
	if (shows_damage(db) || db->error == SQLITE_IOERR)
		store_condemn(store, db->message);
	db_reset(db);
	return sound;
}
