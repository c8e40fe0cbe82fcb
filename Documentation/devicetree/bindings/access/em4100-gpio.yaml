# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/access/em4100-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: 125 kHz front end for EM4100 tags on a GPIO line

maintainers:
  - Doorwire maintainers <maintainers@doorwire.invalid>

description:
  A demodulator such as the U2270B puts a tag's Manchester code on one line.
  The line needs an interrupt on both edges, on a GPIO controller that does not
  sleep.

properties:
  compatible:
    const: em4100-gpio

  data-gpios:
    description: The demodulator's output. Going inactive in mid-bit is a one.
    maxItems: 1

  label:
    description: The reader's name, a file name of 1 to 63 bytes.
    pattern: "^[^./][^/]{0,62}$"

  confirm-reads:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: How many equal frames it takes to trust a tag's number.
    minimum: 1
    maximum: 16
    default: 3

required:
  - compatible
  - data-gpios

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    em4100 {
        compatible = "em4100-gpio";
        label = "gate";
        data-gpios = <&gpio 25 GPIO_ACTIVE_HIGH>;
        confirm-reads = <3>;
    };
