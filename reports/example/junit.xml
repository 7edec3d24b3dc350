<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="inkbench" tests="7" skipped="0" failures="0" errors="0">
    <testsuite name="ed029tc1 (SIMULATED)" tests="7" skipped="0" errors="0" failures="0" time="7.192" timestamp="2026-12-30T11:55:07Z">
        <properties>
            <property name="format" value="1"/>
            <property name="verdict" value="pass"/>
            <property name="scope" value="electrical"/>
            <property name="simulated" value="true"/>
            <property name="panel" value="ed029tc1"/>
            <property name="serial" value="not given"/>
            <property name="controller" value="UC8151"/>
            <property name="datasheet" value="E Ink ED029TC1 technical specification, version 3.0"/>
            <property name="fingerprint" value="c9747b4be872dc71"/>
            <property name="plan" value="quick"/>
            <property name="rig" value="sim"/>
            <property name="adapter" value="SIM00001"/>
            <property name="carrier" value="direct"/>
            <property name="extras" value="BS pin, power switch, BUSY pull-down, SDA pull-down, reference sensor, panel&apos;s LM75, level shifter, dry enclosure"/>
            <property name="ambient" value="25.055 °C"/>
            <property name="started" value="2026-12-30 11:55:07 UTC"/>
            <property name="duration" value="7.2 s"/>
            <property name="inkbench" value="0.1.0"/>
            <property name="instruments" value="chamber: Watlow F4, simulated; supply: SCPI supply, simulated; meter: SCPI meter with a 10000 Ω shunt, simulated; camera: simulated; reference: TMP117"/>
            <property name="not judged" value="These limits of the datasheet were not judged: tcss, tcsh, tscc, tchw, tscycw, tshw, tslw, tscycr, tshr, tslr, tsds, tsdh, tacc, toh, reset-low, reset-wait, operating, storage, supply, supply-rating, input-high, input-low, output-high, output-low, deep-sleep-current, reflectance, contrast."/>
            <property name="not judged" value="For what those names mean, run inkbench explain with the panel&apos;s name."/>
        </properties>
        <testcase name="contact" classname="ed029tc1 (SIMULATED)" time="0.387">
            <system-out>note: UC8151 answers, and can be read
note: writes arrive, as shown by the LM75&apos;s alarm threshold, read back through the controller</system-out>
        </testcase>
        <testcase name="timing/spi" classname="ed029tc1 (SIMULATED)" time="0.207">
            <system-out>pass: write-errors is 0 (limit ≤ 0, sheet: the AC table allows 10 MHz)
pass: read-errors is 0 (limit ≤ 0, sheet: the AC table allows 6.667 MHz)</system-out>
        </testcase>
        <testcase name="busy/power-on" classname="ed029tc1 (SIMULATED)" time="0.167">
            <system-out>pass: duration is 91.162 ± 0.685 ms (limit 18 to 200 ms, field)</system-out>
        </testcase>
        <testcase name="busy/refresh" classname="ed029tc1 (SIMULATED)" time="5.251">
            <system-out>pass: duration is 1492.5 ± 1.504 ms (limit 1350 to 1650 ms, derived: the loaded table&apos;s time −10 % to +10 %)
not judged: factory-duration is 3307.5 ± 2.261 ms (limit none, assumed)</system-out>
        </testcase>
        <testcase name="busy/power-off" classname="ed029tc1 (SIMULATED)" time="0.167">
            <system-out>pass: duration is 40.031 ± 0.637 ms (limit 9 to 85 ms, field)</system-out>
        </testcase>
        <testcase name="temp/internal" classname="ed029tc1 (SIMULATED)" time="0.173">
            <system-out>not judged: temperature is 25 ± 0.5 °C (no limit)
pass: error is -0.055 ± 0.504 °C (limit -2.1 to 2.1 °C, sheet: UC8151c datasheet)</system-out>
        </testcase>
        <testcase name="temp/lm75" classname="ed029tc1 (SIMULATED)" time="0.181">
            <system-out>not judged: temperature is 25 ± 0.062 °C (no limit)
pass: error is -0.055 ± 0.066 °C (limit -2.1 to 2.1 °C, sheet: LM75)</system-out>
        </testcase>
    </testsuite>
</testsuites>
