# SPDX-License-Identifier: GPL-2.0-only
# Write COUNT ordinary member lists into FOLDER, as N.csv, for a site with two doors.
# With FIRST_RELEASE=1, only what that release understood decides who gets in.

function pick(choices,    list, count) {
	count = split(choices, list, "~")
	return count ? list[1 + int(rand() * count)] : ""
}

# A # in a value becomes the number of the row. A column goes to a random place.
function add_column(headings, choices,    place) {
	place = 1 + int(rand() * ++columns)
	heading[columns] = heading[place]
	values[columns] = values[place]
	heading[place] = pick(headings)
	values[place] = choices
}

function maybe(headings, choices) {
	if (rand() < 0.5)
		add_column(headings, choices)
}

function choose_columns() {
	columns = 0
	add_column("Name~Full name~name", "Sam Roy #~Roy, Zoë #~O'Neil #")
	maybe("Card~Card number~Badge", "csn32:#~h10301:41:#7~csn32:#1|csn32:#2~")
	maybe("PIN~PIN code", "#4321~0#815~")
	maybe("Doors~Door", "front~back~front|back~")
	maybe("Groups", "staff~")
	maybe("Valid until~Expires~End date", "2099-12-31~31/12/2098~2020-01-31~")
	maybe("Start date~Valid from", "2019-05-01~")
	maybe("Suspended", "no~no~yes~")
	if (FIRST_RELEASE)
		return
	maybe("Member ID~User ID", "#~M#")
	maybe("Status~Membership status", "Active~Active~Lapsed~Pending - New")
	maybe("Email", "m#@example.org~")
}

# These go last, so that a short row lacks only cells that are not read.
function add_harmless_columns(    count, used, kind) {
	first_harmless = columns + 1
	for (count = int(rand() * 5); count > 0; count--) {
		kind = 1 + int(rand() * kinds)
		if (kind in used)
			continue
		used[kind] = 1
		heading[++columns] = substr(harmless[kind], 1, index(harmless[kind], "=") - 1)
		values[columns] = substr(harmless[kind], index(harmless[kind], "=") + 1)
	}
}

function quoted(text) {
	if (!quotes_all && !index(text, separator) && !index(text, "\"") && !index(text, "\n"))
		return text
	gsub(/"/, "\"\"", text)
	return "\"" text "\""
}

function row_text(row,    cell, last, line, i) {
	for (i = 1; i <= columns; i++) {
		cell[i] = row ? pick(values[i]) : heading[i]
		gsub(/#/, row, cell[i])
	}
	for (last = columns; drops_empty && last >= first_harmless && cell[last] == "";)
		last--
	for (i = 1; i <= last; i++)
		line = line (i > 1 ? separator : "") quoted(cell[i])
	return line (row && trailing ? separator : "")
}

function write_list(file,    end, row) {
	choose_columns()
	add_harmless_columns()
	separator = pick(",~,~;~\t")
	end = pick("\n~\r\n")
	quotes_all = rand() < 0.2
	drops_empty = rand() < 0.3
	trailing = rand() < 0.2
	printf "%s%s%s", pick("~~\357\273\277"), pick("~~~Our club" end end), row_text(0) >file
	for (row = 1; row <= 4; row++)
		printf "%s%s", end, row_text(row) >file
	printf "%s", pick(end "~" end "~" end end "~") >file
	close(file)
}

BEGIN {
	kinds = split("Phone=0171 555 01#~;Address=# High Street, Leeds~Flat #\nMill Lane~;" \
		"Volunteer hours=0~12~;Dietary restrictions=None~Vegan~No~;Date paid=2020-01-05~;" \
		"Amount due=0~12.50;Approved by=Sam~;Referred from=A friend~Website~;" \
		"Assigned to=Sam~;Last access date=2020-01-05~;Left handed=Yes~No;" \
		"Member since=2011-03-04;Date of birth=04/03/1975;Joined=2011-03-04;" \
		"Membership=Gold~Family~Junior;Member type=Full~Student~Life;State=OR~WA;" \
		"Locker=12~;Locker status=Rented~Expired~;Newsletter=Yes~No~Cancelled;" \
		"Committee member=Yes~No;Emergency contact=Kim \"Kay\" Lee~;Gift aid=Y~N;" \
		"Shirt size=S~M~XL;Boat=Laser~;Induction date=2020-01-05~;Payment method=Cash~Card;" \
		"First aid valid until=2020-01-05~2099-01-01~;Weight limit=80~;Access needs=Ramp~No~;" \
		"Preferred start time=18:00~;Activities=Rowing~Yoga~;Balance=0.00~-5.00", harmless, ";")
	srand(SEED)
	for (number = 1; number <= COUNT; number++)
		write_list(FOLDER "/" number ".csv")
}
