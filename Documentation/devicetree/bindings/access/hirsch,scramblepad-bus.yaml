# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/access/hirsch,scramblepad-bus.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Bus of Hirsch Scramblepads on GPIO lines

maintainers:
  - Doorwire maintainers <maintainers@doorwire.invalid>

description:
  Up to 16 Scramblepads share two current-loop wires, behind an interface
  circuit. The controller polls each pad, and data is in the width of pulses.
  Both lines must be on a GPIO controller that does not sleep. The defaults of
  the reply, enable and offline times are assumed, not measured on a real pad.

properties:
  compatible:
    const: hirsch,scramblepad-bus

  tx-gpios:
    description: Wire A, to the pads. Active while current flows.
    maxItems: 1

  rx-gpios:
    description:
      Wire B, from the pads. Active while current flows. Needs an interrupt on
      both edges.
    maxItems: 1

  poll-interval-ms:
    description: Time from one poll of a pad to the next.
    minimum: 20
    maximum: 10000
    default: 250

  reply-window-us:
    description: How long after a poll a reply may start.
    minimum: 500
    maximum: 100000
    default: 5000

  reply-gap-us:
    description: The silence that ends a reply.
    minimum: 2000
    maximum: 100000
    default: 5000

  enable-interval-ms:
    description: How often a pad's card reader is enabled again.
    minimum: 1000
    maximum: 3600000
    default: 30000

  offline-timeout-ms:
    description: The time without a reply after which a pad is offline.
    minimum: 1000
    maximum: 3600000
    default: 15000

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

patternProperties:
  "^pad@([1-9a-f]|10)$":
    description: A pad. The bus needs at least one.
    type: object
    additionalProperties: false

    properties:
      reg:
        description: The address that is set on the pad's switches.
        items:
          - minimum: 1
            maximum: 16

      label:
        description: The reader's name, a file name of 1 to 63 bytes.
        pattern: "^[^./][^/]{0,62}$"

    required:
      - reg

required:
  - compatible
  - tx-gpios
  - rx-gpios
  - "#address-cells"
  - "#size-cells"

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    scramblepad {
        compatible = "hirsch,scramblepad-bus";
        tx-gpios = <&gpio 23 GPIO_ACTIVE_HIGH>;
        rx-gpios = <&gpio 24 GPIO_ACTIVE_LOW>;
        poll-interval-ms = <250>;
        #address-cells = <1>;
        #size-cells = <0>;

        pad@1 {
            reg = <1>;
            label = "front";
        };

        pad@10 {
            reg = <16>;
        };
    };
