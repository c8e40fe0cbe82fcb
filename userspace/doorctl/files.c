// SPDX-License-Identifier: GPL-2.0-only
/* Commands that move files: import, export, backup and restore. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "doorctl/import_report.h"
#include "lib/stream.h"

#define PIPED_MAX	(1LL << 30)

static void __attribute__((noreturn)) file_trouble(const char *path)
{
	cli_die("%s: %s", path, strerror(errno));
}

/* A pipe's size is not known until it ends, so it is gathered in memory. */
static int gather(int from, const char *path)
{
	int fd = memory_file();
	char data[65536];

	for (long long size = 0; size <= PIPED_MAX;) {
		ssize_t got = read(from, data, sizeof(data));

		if (got < 0 || fd < 0 || write_all(fd, data, got))
			file_trouble(path);
		if (!got)
			return fd;
		size += got;
	}
	cli_die("%s: over 1 GiB through a pipe; name the file instead", path);
}

static json_t *upload(const char *call, json_t *params, const char *path)
{
	int fd = STDIN_FILENO;
	struct stat status;
	json_t *reply;
	size_t size;
	void *data;

	if (strcmp(path, "-"))
		fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status))
		file_trouble(path);
	if (!S_ISREG(status.st_mode)) {
		fd = gather(fd, path);
		fstat(fd, &status);
	}
	size = status.st_size;
	if (!status.st_size)
		cli_die("%s is empty", path);
	if ((off_t)size != status.st_size)
		cli_die("%s is too large", path);
	data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (data == MAP_FAILED)
		file_trouble(path);
	reply = client_upload(cli_client(), call, params, data, size);
	munmap(data, size);
	close(fd);
	return reply;
}

static void sync_folder(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* A file is replaced only by a whole new one, which only its owner can read. */
static int download(const char *call, json_t *params, const char *path)
{
	char target[PATH_MAX], draft[PATH_MAX + 8];
	struct stat status;
	json_t *reply;
	int fd;

	if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode))) {
		fd = STDOUT_FILENO;
		if (strcmp(path, "-"))
			fd = open(path, O_WRONLY | O_CLOEXEC);
		if (fd < 0)
			file_trouble(path);
		json_decref(cli_check(client_download(cli_client(), call, params, fd)));
		return 0;
	}
	cli_client();
	if (!realpath(path, target))
		snprintf(target, sizeof(target), "%s", path);
	snprintf(draft, sizeof(draft), "%s.XXXXXX", target);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		file_trouble(path);
	reply = client_download(cli_client(), call, params, fd);
	if (!reply_ok(reply) || fsync(fd) || close(fd) || rename(draft, target)) {
		int error = errno;

		unlink(draft);
		cli_die("%s was not written: %s", path,
			reply_ok(reply) ? strerror(error) : reply_message(reply));
	}
	sync_folder(draft);
	cli_show_json(reply);
	json_decref(reply);
	return 0;
}

int cmd_import(json_t *params)
{
	bool dry_run = field_flag(params, "dry_run");
	json_t *reply;

	reply = upload("import", params, cli.operand[0]);
	import_report_remarks(reply);
	if (!cli_show_json(cli_check(reply)))
		import_report_outcome(reply, dry_run);
	json_decref(reply);
	return 0;
}

int cmd_export(json_t *params)
{
	return download("export", params, cli.operands ? cli.operand[0] : "-");
}

int cmd_backup(json_t *params)
{
	if (!strcmp(cli.operand[0], "-") && isatty(STDOUT_FILENO))
		cli_die("a backup holds the key, and is not for a terminal");
	return download("backup", params, cli.operand[0]);
}

int cmd_restore(json_t *params)
{
	json_t *reply = cli_check(upload("restore", params, cli.operand[0]));

	if (!cli_show_json(reply) && field_number(reply, "withheld"))
		printf("People who lost access after this backup, and did not get it back: %d\n"
		       "See \"doorctl log --reason restore.withheld\". To give it back, restore "
		       "again with --revive.\n", (int)field_number(reply, "withheld"));
	json_decref(reply);
	return 0;
}
