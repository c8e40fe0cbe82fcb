// SPDX-License-Identifier: GPL-2.0-only
/*
 * A GPIO chip that never sleeps and behaves as a Raspberry Pi's does: a pin has
 * one latch, so close edges merge; pending pins are served in pin order, and
 * late; an output stays driven after its owner lets go.
 */
#include <linux/gpio/driver.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kernel_stat.h>
#include <linux/mod_devicetable.h>
#include <linux/platform_device.h>
#include <linux/prandom.h>
#include <linux/tick.h>

#include "lab.h"

#define OUTPUT_LOG_SIZE	8192

static struct {
	struct gpio_chip gpio;
	raw_spinlock_t lock;		/* everything below */
	u64 input, output, is_output;	/* a bit a line, here and next */
	u64 on_rising, on_falling, latched, unmasked;
	u64 driven_low;			/* even for a moment, since the log was emptied */
	bool irq_raised;
	struct hrtimer irq_timer, stall_timer;
	u32 late_min_us, late_max_us;
	u32 stall_after_edges, stall_delay_us, stall_us;
	u32 chatter_line, chatter_left;
	struct rnd_state random;
	u64 irq_count, irq_ns;
	unsigned int logged;
	struct lab_edge log[OUTPUT_LOG_SIZE];
} chip;

static void assign_line(u64 *mask, unsigned int line, bool value)
{
	*mask = (*mask & ~BIT_ULL(line)) | (u64)value << line;
}

static void raise_irq_if_due(void)
{
	u32 spread_ns = (chip.late_max_us - chip.late_min_us) * NSEC_PER_USEC;
	u64 late_ns;

	if (chip.irq_raised || !(chip.latched & chip.unmasked))
		return;
	chip.irq_raised = true;
	late_ns = chip.late_min_us * NSEC_PER_USEC +
		  prandom_u32_state(&chip.random) % (spread_ns + 1);
	hrtimer_start(&chip.irq_timer, late_ns, HRTIMER_MODE_REL_HARD);
}

/* A line that chatters has a new edge as soon as the last is served, so nothing else runs. */
static bool chip_chatters(void)
{
	guard(raw_spinlock)(&chip.lock);

	if (!chip.chatter_left || !(chip.unmasked & BIT_ULL(chip.chatter_line)))
		return false;
	chip.chatter_left--;
	chip.irq_count++;
	return true;
}

static enum hrtimer_restart chip_serve_irqs(struct hrtimer *timer)
{
	u64 pending, start;

	raw_spin_lock(&chip.lock);
	pending = chip.latched & chip.unmasked;
	chip.irq_count += hweight64(pending);
	raw_spin_unlock(&chip.lock);

	start = ktime_get_ns();
	for (; pending; pending &= pending - 1)
		generic_handle_domain_irq(chip.gpio.irq.domain, __ffs64(pending));
	while (chip_chatters())
		generic_handle_domain_irq(chip.gpio.irq.domain, chip.chatter_line);

	raw_spin_lock(&chip.lock);
	chip.irq_ns += ktime_get_ns() - start;
	chip.irq_raised = false;
	raise_irq_if_due();
	raw_spin_unlock(&chip.lock);
	return HRTIMER_NORESTART;
}

/* Stands for a driver elsewhere that keeps interrupts off for too long. Call it from a timer. */
void chip_stall(u32 length_us)
{
	ktime_t end = ktime_add_us(ktime_get(), length_us);

	/* Reading the clock is what costs the emulator time, so do it seldom. */
	while (ktime_before(ktime_get(), end))
		for (int i = 0; i < 500; i++)
			barrier();
}

static enum hrtimer_restart chip_stall_timer(struct hrtimer *timer)
{
	chip_stall(chip.stall_us);
	return HRTIMER_NORESTART;
}

void chip_drive(unsigned int line, bool level)
{
	guard(raw_spinlock_irqsave)(&chip.lock);

	if (!!(chip.input & BIT_ULL(line)) == level)
		return;
	assign_line(&chip.input, line, level);
	chip.latched |= (level ? chip.on_rising : chip.on_falling) & BIT_ULL(line);
	raise_irq_if_due();
}

/* True while further edges on the line can make no difference to anyone. */
bool chip_line_ignored(unsigned int line)
{
	return READ_ONCE(chip.latched) & ~READ_ONCE(chip.unmasked) & BIT_ULL(line);
}

/* The kernel's global number: Linux 6.1 has no other way to give gpio-keys a line. */
int chip_gpio_number(unsigned int line)
{
	return chip.gpio.base + line;
}

static u64 chip_levels(void)
{
	return (chip.input & ~chip.is_output) | (chip.output & chip.is_output);
}

static int chip_get(struct gpio_chip *gpio, unsigned int line)
{
	guard(raw_spinlock_irqsave)(&chip.lock);

	return !!(chip_levels() & BIT_ULL(line));
}

static int chip_output(struct gpio_chip *gpio, unsigned int line, int value)
{
	ktime_t now = ktime_get();

	scoped_guard(raw_spinlock_irqsave, &chip.lock) {
		chip.is_output |= BIT_ULL(line);
		if (!value)
			chip.driven_low |= BIT_ULL(line);
		if (!(chip.output & BIT_ULL(line)) == !value)
			return 0;
		assign_line(&chip.output, line, value);
		chip.log[chip.logged++ % OUTPUT_LOG_SIZE] = (struct lab_edge){ now, line, !!value };
		if (chip.stall_after_edges && !--chip.stall_after_edges)
			hrtimer_start(&chip.stall_timer, (u64)chip.stall_delay_us * NSEC_PER_USEC,
				      HRTIMER_MODE_REL_PINNED_HARD);
	}
	pads_see_output(line, value, now);
	return 0;
}

#if KERNEL_VERSION(6, 17, 0) > LINUX_VERSION_CODE
static void chip_set(struct gpio_chip *gpio, unsigned int line, int value)
{
	chip_output(gpio, line, value);
}
#else
#define chip_set chip_output
#endif

static int chip_input(struct gpio_chip *gpio, unsigned int line)
{
	guard(raw_spinlock_irqsave)(&chip.lock);

	chip.is_output &= ~BIT_ULL(line);
	return 0;
}

static int chip_direction(struct gpio_chip *gpio, unsigned int line)
{
	return chip.is_output & BIT_ULL(line) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static void chip_irq_ack(struct irq_data *data)
{
	guard(raw_spinlock_irqsave)(&chip.lock);

	chip.latched &= ~BIT_ULL(irqd_to_hwirq(data));
}

static void chip_irq_mask(struct irq_data *data)
{
	scoped_guard(raw_spinlock_irqsave, &chip.lock)
		chip.unmasked &= ~BIT_ULL(irqd_to_hwirq(data));
	gpiochip_disable_irq(&chip.gpio, irqd_to_hwirq(data));
}

static void chip_irq_unmask(struct irq_data *data)
{
	gpiochip_enable_irq(&chip.gpio, irqd_to_hwirq(data));
	scoped_guard(raw_spinlock_irqsave, &chip.lock) {
		chip.unmasked |= BIT_ULL(irqd_to_hwirq(data));
		raise_irq_if_due();
	}
	players_catch_up();
}

static int chip_irq_set_type(struct irq_data *data, unsigned int type)
{
	unsigned int line = irqd_to_hwirq(data);

	guard(raw_spinlock_irqsave)(&chip.lock);

	assign_line(&chip.on_rising, line, type & IRQ_TYPE_EDGE_RISING);
	assign_line(&chip.on_falling, line, type & IRQ_TYPE_EDGE_FALLING);
	assign_line(&chip.latched, line, false);
	return type & IRQ_TYPE_LEVEL_MASK ? -EINVAL : 0;
}

/* A line without an owner latches nothing, or players would take it for a masked one. */
static void chip_irq_shutdown(struct irq_data *data)
{
	chip_irq_mask(data);
	chip_irq_set_type(data, IRQ_TYPE_NONE);
}

static const struct irq_chip chip_irq = {
	.name = "lab-gpio",
	.irq_shutdown = chip_irq_shutdown,
	.irq_ack = chip_irq_ack,
	.irq_mask = chip_irq_mask,
	.irq_unmask = chip_irq_unmask,
	.irq_set_type = chip_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_MASK_ON_SUSPEND,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static int chip_command(char *text)
{
	unsigned int first, second, delay_us = 100;

	if (sscanf(text, "set %u %u", &first, &second) == 2 && first < LAB_LINES) {
		chip_drive(first, second);
		return 0;
	}

	guard(raw_spinlock_irqsave)(&chip.lock);

	if (sscanf(text, "late %u %u", &first, &second) == 2 && first <= second) {
		chip.late_min_us = first;
		chip.late_max_us = second;
	} else if (sscanf(text, "stall %u %u %u", &first, &second, &delay_us) >= 2 &&
		   second <= LAB_STALL_MAX_US) {
		chip.stall_delay_us = delay_us;
		chip.stall_after_edges = first;
		chip.stall_us = second;
	} else if (sscanf(text, "chatter %u %u", &first, &second) == 2 && first < LAB_LINES) {
		chip.chatter_line = first;
		chip.chatter_left = second;
	} else if (!strcmp(text, "reseed")) {
		prandom_seed_state(&chip.random, 1);
	} else if (!strcmp(text, "forget")) {
		chip.logged = 0;
		chip.driven_low = 0;
	} else {
		return -EINVAL;
	}
	return 0;
}

static void chip_report(struct seq_file *out)
{
	seq_printf(out, "levels %llu\nirqs %llu\nirq-ns %llu\nnow-ns %llu\nidle-us %llu\n",
		   chip_levels(), chip.irq_count, chip.irq_ns, ktime_get_ns(),
		   get_cpu_idle_time_us(0, NULL));
	seq_printf(out, "driven-low %llu\n", chip.driven_low);
}

static void chip_report_outputs(struct seq_file *out)
{
	unsigned int end = READ_ONCE(chip.logged);

	for (unsigned int i = end - min(end, OUTPUT_LOG_SIZE); i < end; i++) {
		const struct lab_edge *edge = &chip.log[i % OUTPUT_LOG_SIZE];

		seq_printf(out, "%llu %u %u\n", edge->time_ns / NSEC_PER_USEC, edge->line,
			   edge->level);
	}
}

static int chip_probe(struct platform_device *pdev)
{
	chip.gpio = (struct gpio_chip){
		.label = "lab-gpio",
		.parent = &pdev->dev,
		.base = -1,
		.ngpio = LAB_LINES,
		.get = chip_get,
		.set = chip_set,
		.get_direction = chip_direction,
		.direction_input = chip_input,
		.direction_output = chip_output,
		.irq.handler = handle_edge_irq,
	};
	gpio_irq_chip_set_chip(&chip.gpio.irq, &chip_irq);
	return devm_gpiochip_add_data(&pdev->dev, &chip.gpio, NULL);
}

static const struct of_device_id chip_match[] = {
	{ .compatible = "doorwire,lab-gpio" },
	{ }
};

static struct platform_driver chip_driver = {
	.probe = chip_probe,
	.driver = { .name = "lab-gpio", .of_match_table = chip_match },
};

static int chip_add_device(void)
{
	/* Overlays refer to the chip's node, so with a device tree the device comes from there. */
	if (IS_ENABLED(CONFIG_OF))
		return 0;
	return PTR_ERR_OR_ZERO(platform_device_register_simple(chip_driver.driver.name,
							       PLATFORM_DEVID_NONE, NULL, 0));
}

int chip_init(void)
{
	static const struct lab_file control = { chip_command, chip_report };
	static const struct lab_file outputs = { chip_command, chip_report_outputs };

	raw_spin_lock_init(&chip.lock);
	hrtimer_setup(&chip.irq_timer, chip_serve_irqs, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	hrtimer_setup(&chip.stall_timer, chip_stall_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	prandom_seed_state(&chip.random, 1);
	chip.input = ~0ULL;
	chip.late_min_us = 7;
	chip.late_max_us = 20;
	lab_file_create("chip", &control);
	lab_file_create("outputs", &outputs);
	return platform_driver_register(&chip_driver) ?: chip_add_device();
}
