// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line becomes a platform device with a software node, so it meets the same probe and
 * the same checks as a device tree's node. Its pins go into a GPIO lookup table, since a
 * software node cannot refer to a chip by its label on every kernel.
 */
#include <linux/gpio/machine.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "reader/maker.h"

struct made_device {
	int id;
	unsigned int readers;
	int probe_result;
	char line[READER_PARAMETERS_SIZE];	/* as it was given */
	char pieces[READER_PARAMETERS_SIZE];	/* the copy that the description points into */
	struct reader_description description;
	char name[32];
	struct fwnode_handle *node, *pad_nodes[READER_PADS_MAX];
	struct gpiod_lookup_table *gpios;
	struct platform_device *pdev;
};

#define complain(maker, format, ...) \
	pr_err("%s: new_device: " format "\n", (maker)->name, ##__VA_ARGS__)

static struct made_device *made_device_of(struct device *dev)
{
	struct made_device **made = dev_get_platdata(dev);

	return made ? *made : NULL;
}

void reader_maker_note_probe(struct device *dev, int result)
{
	struct made_device *made = made_device_of(dev);

	if (made)
		WRITE_ONCE(made->probe_result, result);
}

static ssize_t settings_show(struct device *dev, struct device_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%s\n", made_device_of(dev)->line);
}
static DEVICE_ATTR_RO(settings);

static struct attribute *made_device_attrs[] = {
	&dev_attr_settings.attr,
	NULL
};
ATTRIBUTE_GROUPS(made_device);

static struct property_entry property_of(const char *name, enum reader_setting_kind kind,
					 const struct reader_setting *setting)
{
	if (kind == READER_SETTING_FLAG)
		return PROPERTY_ENTRY_BOOL(name);
	if (kind == READER_SETTING_TEXT)
		return PROPERTY_ENTRY_STRING(name, setting->text);
	return PROPERTY_ENTRY_U32_ARRAY_LEN(name, setting->cells, setting->count);
}

static int create_node(struct fwnode_handle **node, const struct property_entry *properties,
		       const struct fwnode_handle *parent)
{
	struct fwnode_handle *created = fwnode_create_software_node(properties, parent);

	if (IS_ERR(created))
		return PTR_ERR(created);
	*node = created;
	return 0;
}

static int create_pad_node(struct made_device *made, unsigned int index)
{
	struct property_entry properties[3] = { PROPERTY_ENTRY_U32("reg", index + 1) };
	const char *label = made->description.pads[index].label;

	if (label)
		properties[1] = PROPERTY_ENTRY_STRING("label", label);
	return create_node(&made->pad_nodes[index], properties, made->node);
}

static int create_nodes(const struct reader_parameters *parameters, struct made_device *made)
{
	const struct reader_description *description = &made->description;
	struct property_entry properties[READER_SETTINGS_MAX + 2] = { };
	struct property_entry *next = properties;
	int error;

	if (!description->chip)
		*next++ = PROPERTY_ENTRY_BOOL("virtual");
	for (int i = 0; i < READER_SETTINGS_MAX; i++)
		if (description->settings[i].count)
			*next++ = property_of(parameters->settings[i].name,
					      parameters->settings[i].kind,
					      &description->settings[i]);
	error = create_node(&made->node, properties, NULL);
	for (int i = 0; !error && i < READER_PADS_MAX; i++)
		if (description->pads[i].polled)
			error = create_pad_node(made, i);
	return error;
}

static unsigned long flags_of(const struct reader_pin *pin)
{
	static const unsigned long pulls[] = {
		[READER_PULL_OFF] = GPIO_PULL_DISABLE,
		[READER_PULL_DOWN] = GPIO_PULL_DOWN,
		[READER_PULL_UP] = GPIO_PULL_UP,
		[READER_PULL_AS_IS] = 0,
	};

	return pulls[pin->pull] | (pin->active_low ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH);
}

static int add_gpios(const struct reader_parameters *parameters, struct made_device *made)
{
	const struct reader_description *description = &made->description;
	char pins[READER_PINS_MAX * 24] = "";
	struct gpiod_lookup *next;
	int size = 0;

	if (!description->chip)
		return 0;
	made->gpios = kzalloc(struct_size(made->gpios, table, READER_PINS_MAX + 1), GFP_KERNEL);
	if (!made->gpios)
		return -ENOMEM;
	made->gpios->dev_id = made->name;
	next = made->gpios->table;
	for (int i = 0; i < READER_PINS_MAX; i++) {
		const struct reader_pin *pin = &description->pins[i];

		if (pin->number == READER_NO_PIN)
			continue;
		*next++ = (struct gpiod_lookup){
			.key = description->chip,
			.chip_hwnum = pin->number,
			.con_id = parameters->pins[i].name,
			.flags = flags_of(pin),
		};
		size += scnprintf(pins + size, sizeof(pins) - size, ",%s=%d",
				  parameters->pins[i].name, pin->number);
	}
	/* The probe names a pin only by its function, and the line may have left it out. */
	pr_info("%s: asks for chip=%s%s\n", made->name, description->chip, pins);
	gpiod_add_lookup_table(made->gpios);
	return 0;
}

static int add_device(const struct reader_maker *maker, struct made_device *made)
{
	const struct platform_device_info info = {
		.name = maker->name,
		.id = made->id,
		.fwnode = made->node,
		.data = &made,
		.size_data = sizeof(made),
	};
	struct platform_device *pdev = platform_device_register_full(&info);

	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	made->pdev = pdev;
	return sysfs_create_groups(&pdev->dev.kobj, made_device_groups);
}

/* Also for a device that is only half made. */
static void remove_device(struct reader_maker *maker, struct made_device *made)
{
	platform_device_unregister(made->pdev);
	if (made->gpios)
		gpiod_remove_lookup_table(made->gpios);
	kfree(made->gpios);
	for (int i = 0; i < READER_PADS_MAX; i++)
		fwnode_remove_software_node(made->pad_nodes[i]);
	fwnode_remove_software_node(made->node);
	idr_remove(&maker->devices, made->id);
	maker->readers -= made->readers;
	kfree(made);
}

static int build_device(const struct reader_maker *maker, struct made_device *made, bool may_wait)
{
	int error;

	snprintf(made->name, sizeof(made->name), "%s.%d", maker->name, made->id);
	made->probe_result = -ENODEV;
	error = create_nodes(maker->parameters, made);
	if (error)
		return error;
	error = add_gpios(maker->parameters, made);
	if (error)
		return error;
	error = add_device(maker, made);
	if (error)
		return error;

	error = READ_ONCE(made->probe_result);
	if (error != -EPROBE_DEFER)
		return error;
	if (may_wait)
		return 0;
	complain(maker, "no GPIO chip has the label %s; gpiodetect lists them",
		 made->description.chip);
	return -ENODEV;
}

static int read_line(const struct reader_maker *maker, struct made_device *made, const char *line,
		     size_t size)
{
	if (size >= sizeof(made->line) || memchr(line, '\0', size)) {
		complain(maker, "a line is text of under %zu bytes", sizeof(made->line));
		return -EINVAL;
	}
	memcpy(made->pieces, line, size);
	strscpy(made->line, strim(made->pieces), sizeof(made->line));
	if (strchr(made->line, '\n')) {
		complain(maker, "one write takes one line");
		return -EINVAL;
	}
	if (reader_parameters_parse(maker->parameters, made->pieces, &made->description)) {
		complain(maker, "%s", made->description.complaint);
		return -EINVAL;
	}
	for (int i = 0; i < READER_PADS_MAX; i++)
		made->readers += made->description.pads[i].polled;
	made->readers = max(made->readers, 1U);
	return 0;
}

static int reserve_place(struct reader_maker *maker, struct made_device *made)
{
	if (maker->readers + made->readers > READER_MADE_MAX) {
		complain(maker, "a driver makes at most %d readers", READER_MADE_MAX);
		return -ENOSPC;
	}
	made->id = idr_alloc(&maker->devices, made, 0, 0, GFP_KERNEL);
	if (made->id < 0)
		return made->id;
	maker->readers += made->readers;
	return 0;
}

/* With @may_wait, a device whose GPIO chip is not there yet is kept, and probed later. */
int reader_maker_add(struct reader_maker *maker, const char *line, size_t size, bool may_wait)
{
	struct made_device *made = kzalloc(sizeof(*made), GFP_KERNEL);
	int error;

	if (!made)
		return -ENOMEM;
	mutex_lock(&maker->lock);
	error = read_line(maker, made, line, size);
	if (!error)
		error = reserve_place(maker, made);
	if (error) {
		kfree(made);
		goto unlock;
	}
	error = build_device(maker, made, may_wait);
	if (error)
		remove_device(maker, made);
unlock:
	mutex_unlock(&maker->lock);
	return error;
}

/* A device that is unbound has no reader, so its own name counts too. */
static bool is_called(const struct made_device *made, const char *name)
{
	struct device *reader = device_find_child_by_name(&made->pdev->dev, name);

	put_device(reader);
	return reader || !strcmp(name, made->name);
}

int reader_maker_delete(struct reader_maker *maker, const char *name)
{
	struct made_device *made;
	int error = -ENODEV, id;

	mutex_lock(&maker->lock);
	idr_for_each_entry(&maker->devices, made, id) {
		if (is_called(made, name)) {
			remove_device(maker, made);
			error = 0;
			break;
		}
	}
	mutex_unlock(&maker->lock);
	if (error)
		pr_err("%s: delete_device: new_device has made no reader called %s in /dev\n",
		       maker->name, name);
	return error;
}

void reader_maker_init(struct reader_maker *maker, const char *name,
		       const struct reader_parameters *parameters)
{
	maker->name = name;
	maker->parameters = parameters;
	mutex_init(&maker->lock);
	idr_init(&maker->devices);
}

void reader_maker_destroy(struct reader_maker *maker)
{
	struct made_device *made;
	int id;

	idr_for_each_entry(&maker->devices, made, id)
		remove_device(maker, made);
	idr_destroy(&maker->devices);
}
