/* Stripes on an ed029tc1. A driver needs only the five functions of its board changed. */
#include "inkbench.h"

/* The board. */

static void set_reset(bool high) { inkbench_set(INKBENCH_RST, high); }
static void set_data_mode(bool data) { inkbench_set(INKBENCH_DC, data); }
static bool read_busy(void) { return inkbench_busy(); }
static void delay_ms(unsigned ms) { inkbench_delay_us(ms * 1000ull); }

static void spi_write(const uint8_t *bytes, size_t count) {
    inkbench_set(INKBENCH_CS, false);
    inkbench_write(bytes, count);
    inkbench_set(INKBENCH_CS, true);
}

/* The driver. */

static void command(uint8_t opcode, const void *data, size_t count) {
    set_data_mode(false);
    spi_write(&opcode, 1);
    set_data_mode(true);
    spi_write((const uint8_t *)data, count);
}

static void wait_until_idle(void) {
    while (!read_busy()) delay_ms(10);
}

int main(void) {
    static uint8_t frame[128 / 8 * 296];

    set_reset(false);
    delay_ms(10);
    set_reset(true);
    delay_ms(10);
    command(0x01, "\x03\x00\x26\x26\x03", 5);
    command(0x06, "\x17\x17\x17", 3);
    command(0x04, NULL, 0);
    wait_until_idle();
    command(0x00, "\x9F", 1);
    command(0x61, "\x80\x01\x28", 3);
    command(0x50, "\x97", 1);

    memset(frame, 0xFF, sizeof frame);
    command(0x10, frame, sizeof frame);
    memset(frame, 0xF0, sizeof frame);
    command(0x13, frame, sizeof frame);
    command(0x12, NULL, 0);
    wait_until_idle();

    command(0x50, "\xF7", 1);
    command(0x02, NULL, 0);
    wait_until_idle();
    command(0x07, "\xA5", 1);
    return 0;
}
