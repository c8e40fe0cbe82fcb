# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/access/wiegand-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Wiegand or clock-and-data card reader or keypad on GPIO lines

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
    description:
      The line for zeros, active during a pulse. With clock-data it is the data
      line, active for a one.
    maxItems: 1

  d1-gpios:
    description:
      The line for ones, active during a pulse. With clock-data it is the clock,
      and the data is valid as it becomes active.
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

  clock-data:
    type: boolean
    description:
      The reader speaks clock-and-data (ABA track 2) instead of Wiegand.

  frame-gap-us:
    description:
      The silence that ends a frame, for a reader whose pulses are unevenly
      spaced. Without it the frame's own rhythm decides, which also shows up
      missing pulses.
    minimum: 200
    maximum: 1000000

  card-bits:
    description:
      The lengths of this reader's cards. A card of another length is an error.
      A cell of 0 is skipped, but one must be a length.
      Without it a card may have any length.
    minItems: 1
    maxItems: 8
    items:
      oneOf:
        - const: 0
        - minimum: 4
          maximum: 256

  keypad:
    $ref: /schemas/types.yaml#/definitions/string
    description: |
      How keys are sent.
        burst: a frame of 4, 8 or 10 bits for each key, or with clock-data a
          Paxton keypad's message for each key
        burst6: a frame of 6 bits for each key
        burst6-rosslare: the same, but 0 is 0xa, * is 0xb and # is 0xc
        buffered: a 26-bit frame for each PIN, with a facility code
        number: a frame of pin-bits for each PIN, as a binary number
        bcd: a frame of pin-bits for each PIN, of 4 bits a digit, or with
          clock-data a message of pin-length digits
        packed: a frame for each PIN, of 4 bits a digit and then 0xb
        none: every frame is a card
    enum: [ burst, burst6, burst6-rosslare, buffered, number, bcd, packed, none ]
    default: burst

  bell-key:
    $ref: /schemas/types.yaml#/definitions/string
    description: The function key that is marked as a door bell.
    enum: [ none, f1, f2 ]
    default: none

  pin-bits:
    description:
      The length of the frames in which a number or bcd keypad sends a PIN. The
      first and last bits are parity, unless the length is a multiple of 8.
    minimum: 16
    maximum: 66
    default: 26

  pin-facility-code:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The facility code that marks a buffered frame as a PIN. Frames with other
      codes are cards. Without it every frame is a PIN.
    maximum: 255

  pin-length:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The number of digits at which a burst keypad's PIN ends by itself, or that
      marks a clock-and-data message from a bcd keypad as a PIN.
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

allOf:
  - if:
      required:
        - pin-facility-code
    then:
      properties:
        keypad:
          const: buffered
      required:
        - keypad

  - if:
      required:
        - pin-bits
    then:
      properties:
        clock-data: false
        keypad:
          enum: [ number, bcd ]
      required:
        - keypad

  - if:
      required:
        - clock-data
    then:
      properties:
        card-bits: false
        keypad:
          enum: [ burst, bcd, none ]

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
        card-bits = <26 34>;
        keypad = "buffered";
        pin-facility-code = <99>;
    };
