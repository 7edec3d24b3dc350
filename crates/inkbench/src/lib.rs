//! Test SPI e-paper panels and their drivers against the datasheet, on an FT232H bench or its simulator.
