# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/access/wiegand-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Wiegand card reader or keypad on GPIO lines

maintainers:
  - Doorwire maintainers <maintainers@doorwire.invalid>

description:
  A pulse on D0 is a zero, a pulse on D1 is a one, and silence ends a frame.
  Both lines need an interrupt on both edges, on a GPIO controller that does
  not sleep. The indicators may be on any controller.

properties:
  compatible:
    const: wiegand-gpio

  d0-gpios:
    description: The line for zeros. Active during a pulse.
    maxItems: 1

  d1-gpios:
    description: The line for ones. Active during a pulse.
    maxItems: 1

  red-gpios:
    description: Lights the red LED while active.
    maxItems: 1

  green-gpios:
    description: Lights the green LED while active.
    maxItems: 1

  beeper-gpios:
    description: Sounds the beeper while active.
    maxItems: 1

  label:
    description: The reader's name, a file name of 1 to 63 bytes.
    pattern: "^[^./][^/]{0,62}$"

  frame-gap-us:
    description:
      The silence that ends a frame, for a reader whose pulses are unevenly
      spaced. Without it the frame's own rhythm decides, which also shows up
      missing pulses.
    minimum: 200
    maximum: 1000000

  keypad:
    $ref: /schemas/types.yaml#/definitions/string
    description: |
      How keys are sent.
        burst: a frame of 4 or 8 bits for each key
        buffered: a 26-bit frame for each PIN
        packed: a frame for each PIN, of 4 bits a digit and then 0xb
        none: every frame is a card
    enum: [ burst, buffered, packed, none ]
    default: burst

  pin-facility-code:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The facility code that marks a buffered frame as a PIN. Frames with other
      codes are cards. Without it every frame is a PIN.
    maximum: 255

  pin-length:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The number of digits at which a burst keypad's PIN ends by itself.
    minimum: 1
    maximum: 32

  key-timeout-ms:
    description: The pause after which an unfinished PIN is dropped.
    minimum: 100
    maximum: 600000
    default: 5000

required:
  - compatible
  - d0-gpios
  - d1-gpios

if:
  required:
    - pin-facility-code
then:
  properties:
    keypad:
      const: buffered
  required:
    - keypad

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    wiegand {
        compatible = "wiegand-gpio";
        label = "back";
        d0-gpios = <&gpio 17 GPIO_ACTIVE_LOW>;
        d1-gpios = <&gpio 27 GPIO_ACTIVE_LOW>;
        green-gpios = <&gpio 16 GPIO_ACTIVE_HIGH>;
        keypad = "buffered";
        pin-facility-code = <99>;
    };
