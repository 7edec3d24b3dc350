//! Published drivers, unmodified.

use epd_waveshare::epd2in9::Epd2in9;
use epd_waveshare::prelude::*;

use crate::assert_golden;

#[test]
#[cfg_attr(absent = "epd2in9", ignore = "INKBENCH_PANEL names another panel")]
fn epd_waveshare_epd2in9() -> anyhow::Result<()> {
    let bench = inkbench::Bench::open("epd2in9")?;
    let inkbench::Pins {
        mut spi,
        busy,
        dc,
        rst,
        mut delay,
        ..
    } = bench.pins();

    let mut epd = Epd2in9::new(&mut spi, busy, dc, rst, &mut delay, None)?;
    epd.update_and_display_frame(&mut spi, &[0xF0; 4736], &mut delay)?;
    epd.sleep(&mut spi, &mut delay)?;

    let run = bench.finish()?;
    run.assert_conforms();
    assert_golden("epd-waveshare-0.6-epd2in9", &run.golden());
    Ok(())
}
