// SPDX-License-Identifier: GPL-2.0-only
#include <linux/device.h>
#include <linux/interrupt.h>
#include <linux/iopoll.h>
#include <linux/irq.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>
#include <linux/string.h>

#include "reader/maker.h"
#include "reader/wire.h"

/* A PC may watch its clock source for two seconds before it trusts it. */
#define HIGH_RES_WAIT_US	(3 * USEC_PER_SEC)
#define HIGH_RES_CHECK_US	10000

/* The physical level at which a line was last found. */
bool wire_level(const struct wire *wire, unsigned int line)
{
	return !!(wire->active & BIT(line)) != wire->lines[line].active_low;
}

static void wire_read(struct wire *wire, unsigned int line)
{
	wire->active &= ~BIT(line);
	if (gpiod_get_value(wire->lines[line].gpio) > 0)
		wire->active |= BIT(line);
}

static void wire_tell(struct wire *wire, enum wire_news_kind kind, unsigned int line, s64 now_us)
{
	const struct wire_news news = { now_us, kind, line, wire->active };

	wire->config->tell(wire, &news);
}

static bool wire_is_stormy(struct wire *wire, s64 now_us)
{
	for (unsigned int i = 0; i < WIRE_LIMITS_MAX && wire->config->storm[i].edges; i++) {
		const struct wire_limit *limit = &wire->config->storm[i];
		struct wire_window *window = &wire->windows[i];

		if (now_us > window->end_us)
			*window = (struct wire_window){ .end_us = now_us + limit->window_us };
		if (++window->edges > limit->edges)
			return true;
	}
	return false;
}

static void wire_mask(struct wire *wire)
{
	lockdep_assert_held(&wire->lock);

	wire->listening = false;
	if (wire->masked)
		return;
	wire->masked = true;
	for (unsigned int i = 0; i < wire->line_count; i++)
		disable_irq_nosync(wire->lines[i].irq);
}

static irqreturn_t wire_interrupt(int irq, void *data)
{
	struct wire_line *source = data;
	struct wire *wire = source->wire;
	unsigned int line = source - wire->lines;
	ktime_t now = ktime_get();
	s64 now_us = ktime_to_us(now);

	raw_spin_lock(&wire->lock);
	if (wire->masked)
		goto unlock;

	wire_read(wire, line);
	wire->interrupts++;
	wire_trace_edge(&wire->trace, line, wire_level(wire, line), now);
	if (!wire_is_stormy(wire, now_us)) {
		if (wire->listening)
			wire_tell(wire, WIRE_EDGE, line, now_us);
		goto unlock;
	}

	wire_mask(wire);
	wire->storms++;
	wire_tell(wire, WIRE_STORM, 0, now_us);
	hrtimer_start(&wire->rest_timer, ktime_add_us(now, wire->config->storm_rest_us),
		      HRTIMER_MODE_ABS_HARD);
unlock:
	raw_spin_unlock(&wire->lock);
	return IRQ_HANDLED;
}

/*
 * The guard against storms is armed before the first interrupt is enabled, since a line
 * that chatters lets nothing else run from then on. If the guard trips meanwhile, it
 * disables each interrupt once more, and this still enables each once.
 *
 * An edge that was latched while masked may arrive later, and looks like a lone spike.
 */
static void wire_unmask(struct wire *wire)
{
	bool running;

	raw_spin_lock_irq(&wire->lock);
	running = wire->running;
	wire->masked = !running;
	memset(wire->windows, 0, sizeof(wire->windows));
	raw_spin_unlock_irq(&wire->lock);
	if (!running)
		return;

	for (unsigned int i = 0; i < wire->line_count; i++)
		enable_irq(wire->lines[i].irq);

	raw_spin_lock_irq(&wire->lock);
	if (!wire->masked) {
		wire->listening = true;
		for (unsigned int i = 0; i < wire->line_count; i++)
			wire_read(wire, i);
		wire_tell(wire, WIRE_LISTENING, 0, ktime_to_us(ktime_get()));
	}
	raw_spin_unlock_irq(&wire->lock);
}

static void wire_end_rest(struct work_struct *work)
{
	wire_unmask(container_of(work, struct wire, end_rest));
}

static enum hrtimer_restart wire_rest_timer(struct hrtimer *timer)
{
	queue_work(system_highpri_wq, &container_of(timer, struct wire, rest_timer)->end_rest);
	return HRTIMER_NORESTART;
}

/**
 * wire_start() - enable the interrupts, after which the driver is told %WIRE_LISTENING
 * @wire: a virtual reader's has no lines, and never starts
 */
void wire_start(struct wire *wire)
{
	if (!wire->line_count)
		return;
	raw_spin_lock_irq(&wire->lock);
	wire->running = true;
	raw_spin_unlock_irq(&wire->lock);
	wire_unmask(wire);
}
EXPORT_SYMBOL_IN_TREE(wire_start);

/**
 * wire_stop() - tell the driver %WIRE_STOPPED, and wait for the last interrupt
 * @wire: may be stopped already
 */
void wire_stop(struct wire *wire)
{
	raw_spin_lock_irq(&wire->lock);
	if (wire->running)
		wire_tell(wire, WIRE_STOPPED, 0, ktime_to_us(ktime_get()));
	wire->running = false;
	wire_mask(wire);
	raw_spin_unlock_irq(&wire->lock);

	hrtimer_cancel(&wire->rest_timer);
	cancel_work_sync(&wire->end_rest);
	for (unsigned int i = 0; i < wire->line_count; i++)
		synchronize_irq(wire->lines[i].irq);
}
EXPORT_SYMBOL_IN_TREE(wire_stop);

static void wire_release(void *data)
{
	struct wire *wire = data;

	wire_trace_stop(&wire->trace, 0);
}

/*
 * Mainline's driver for the Raspberry Pi 5's pins says that it never sleeps. But it goes
 * through a regmap, whose spinlock_t does sleep on PREEMPT_RT. Raspberry Pi's own driver
 * for the same chip has no regmap.
 */
static bool gpio_sleeps_on_rt(struct device *dev, const char *name)
{
	struct platform_device *chip = NULL;
	struct device_node *node;
	char property[32];
	bool sleeps;

	snprintf(property, sizeof(property), "%s-gpios", name);
	node = of_parse_phandle(dev_of_node(dev), property, 0);
	if (node && of_device_is_compatible(node, "raspberrypi,rp1-gpio"))
		chip = of_find_device_by_node(node);
	of_node_put(node);
	if (!chip)
		return false;
	sleeps = dev_get_regmap(&chip->dev, NULL);
	platform_device_put(chip);
	return sleeps;
}

/**
 * devm_wire_gpio() - get a line that is used with interrupts off
 * @dev: the device that is being probed
 * @name: as in NAME-gpios
 * @flags: as for devm_gpiod_get()
 *
 * Return: the line, NULL for a virtual reader, or an ERR_PTR() whose cause has been logged.
 */
struct gpio_desc *devm_wire_gpio(struct device *dev, const char *name, enum gpiod_flags flags)
{
	struct gpio_desc *gpio;

	if (reader_is_virtual(dev))
		return NULL;
	gpio = devm_gpiod_get(dev, name, flags);
	if (IS_ERR(gpio))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(gpio), "cannot get %s-gpios\n", name));
	if (gpiod_cansleep(gpio))
		return ERR_PTR(dev_err_probe(dev, -EINVAL,
					     "%s-gpios is on a chip that sleeps, which is too slow\n",
					     name));
	if (IS_ENABLED(CONFIG_PREEMPT_RT) && gpio_sleeps_on_rt(dev, name))
		return ERR_PTR(dev_err_probe(dev, -EINVAL,
					     "%s-gpios is on a chip that sleeps with PREEMPT_RT\n",
					     name));
	return gpio;
}
EXPORT_SYMBOL_IN_TREE(devm_wire_gpio);

static int wire_line_init(struct device *dev, struct wire_line *line, const char *name)
{
	/* Not threaded even on PREEMPT_RT: the time of an edge is the data. */
	const unsigned long flags = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING |
				    IRQF_NO_THREAD | IRQF_NO_AUTOEN;
	int error;

	line->gpio = devm_wire_gpio(dev, name, GPIOD_IN);
	if (IS_ERR(line->gpio))
		return PTR_ERR(line->gpio);
	line->active_low = gpiod_is_active_low(line->gpio);
	line->irq = gpiod_to_irq(line->gpio);
	if (line->irq < 0)
		return dev_err_probe(dev, line->irq, "%s-gpios has no interrupt\n", name);
	error = devm_request_irq(dev, line->irq, wire_interrupt, flags, dev_name(dev), line);
	if (error)
		return dev_err_probe(dev, error, "cannot take the interrupt of %s-gpios\n", name);
	return 0;
}

static bool timers_are_fine(void)
{
	return hrtimer_resolution <= NSEC_PER_USEC;
}

/*
 * A kernel boots with coarse timers, and switches at a tick after it has chosen a clock source.
 * A built-in driver can probe before that. It waits here, since the switch would not
 * make the kernel retry a deferred probe.
 */
static int wire_await_fine_timers(void)
{
	bool fine;

	if (!IS_ENABLED(CONFIG_HIGH_RES_TIMERS))
		return -EOPNOTSUPP;
	if (read_poll_timeout(timers_are_fine, fine, fine, HIGH_RES_CHECK_US, HIGH_RES_WAIT_US,
			      false))
		return -EOPNOTSUPP;
	return 0;
}

static int wire_take_lines(struct device *dev, struct wire *wire)
{
	int error = wire_await_fine_timers();

	if (error)
		return dev_err_probe(dev, error,
				     "needs high-resolution timers: CONFIG_HIGH_RES_TIMERS, and no highres=off\n");
	for (unsigned int i = 0; i < WIRE_LINES_MAX && wire->config->lines[i]; i++) {
		wire->lines[i].wire = wire;
		error = wire_line_init(dev, &wire->lines[i], wire->config->lines[i]);
		if (error)
			return error;
		wire->line_count++;
	}
	return 0;
}

/**
 * devm_wire_init() - take a reader's input lines and their interrupts
 * @dev: the device that is being probed
 * @wire: zeroed
 * @config: must outlast @wire
 *
 * The caller pairs wire_start() with a wire_stop() of its own.
 *
 * Return: 0, or an error whose cause has been logged.
 */
int devm_wire_init(struct device *dev, struct wire *wire, const struct wire_config *config)
{
	wire->config = config;
	wire->masked = true;
	raw_spin_lock_init(&wire->lock);
	hrtimer_setup(&wire->rest_timer, wire_rest_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	INIT_WORK(&wire->end_rest, wire_end_rest);
	wire_trace_init(&wire->trace);

	if (!reader_is_virtual(dev)) {
		int error = wire_take_lines(dev, wire);

		if (error)
			return error;
	}
	return devm_add_action_or_reset(dev, wire_release, wire);
}
EXPORT_SYMBOL_IN_TREE(devm_wire_init);
