// SPDX-License-Identifier: GPL-2.0-only
/* The chart of activity. The bars are SVG that stretches; the labels are HTML, which does not. */
#include <string.h>
#include <sys/param.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/chart.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"

#define SERIES 3
#define HEIGHT 1000
#define SLOT 10			/* the width of a bar and its gap */
#define LEAST_HEIGHT 15		/* one alarm among thousands of grants still shows */
#define LABELS 6

static const char *const series[SERIES] = { "granted", "denied", "alarms" };
static const char *const singular[SERIES] = { "granted", "denied", "alarm" };

static const char *label_of(struct request *req, const json_t *bucket, bool daily)
{
	const char *start = field_text(bucket, "start");

	if (strlen(start) < strlen("2026-03-02T08:00"))
		return "";
	if (daily)
		return text(req, "%.5s", start + strlen("2026-"));
	return text(req, "%.5s", start + strlen("2026-03-02T"));
}

/* A round, even number for the top of the scale. */
static long long scale_of(const json_t *buckets)
{
	long long most = 1, step = 2;
	json_t *bucket;

	for_each_item(bucket, buckets) {
		long long total = 0;

		for (int i = 0; i < SERIES; i++)
			total += field_number(bucket, series[i]);
		most = MAX(most, total);
	}
	for (long long power = 10; most > 2 * power; power *= 10)
		step = power;
	return (most + step - 1) / step * step;
}

static void draw_bar(struct request *req, const json_t *bucket, int index, long long scale,
		     bool daily)
{
	long long top = HEIGHT;

	html(req, "<g><title>%s: %lld granted, %lld denied, %s</title>",
	     label_of(req, bucket, daily), field_number(bucket, "granted"),
	     field_number(bucket, "denied"),
	     counted(req, field_number(bucket, "alarms"), "alarm", "alarms"));
	for (int i = 0; i < SERIES; i++) {
		long long count = field_number(bucket, series[i]), height = count * HEIGHT / scale;

		if (!count)
			continue;
		height = MAX(height, LEAST_HEIGHT);
		top -= height;
		html(req, "<rect class=%s x=%d y=%lld width=%d height=%lld />", series[i],
		     index * SLOT + 1, top, SLOT - 2, height);
	}
	html(req, "</g>");
}

void draw_chart(struct request *req, const json_t *buckets, bool daily)
{
	int count = json_array_size(buckets);
	long long scale = scale_of(buckets);
	const char *step = "hour";
	json_t *bucket;

	if (daily)
		step = "day";
	html(req, "<figure class=chart><p class=scale aria-hidden=true><span>%lld</span>"
	     "<span>%lld</span><span>0</span></p><svg viewBox='0 0 %d %d' preserveAspectRatio=none "
	     "role=img aria-label='Events in each %s'><path d='M0 0h%dM0 %dh%dM0 %dh%d'/>",
	     scale, scale / 2, count * SLOT, HEIGHT, step,
	     count * SLOT, HEIGHT / 2, count * SLOT, HEIGHT, count * SLOT);
	for (int i = 0; i < count; i++)
		draw_bar(req, json_array_get(buckets, i), i, scale, daily);
	html(req, "</svg><p class=ticks aria-hidden=true>");
	for (int i = 0; i < LABELS; i++)
		html(req, "<span>%s</span>",
		     label_of(req, json_array_get(buckets, i * count / LABELS), daily));
	html(req, "</p><figcaption>");
	for (int i = 0; i < SERIES; i++) {
		long long total = 0;

		for_each_item(bucket, buckets)
			total += field_number(bucket, series[i]);
		html(req, "<span class=%s>%s</span>", series[i],
		     counted(req, total, singular[i], series[i]));
	}
	html(req, "</figcaption></figure>");
}
