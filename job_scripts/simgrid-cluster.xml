<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 4096 hosts on one non-blocking switch, with 100 Gbit/s links and 1 microsecond between hosts. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node-" suffix="" radical="0-4095" speed="1Gf"
           bw="100Gbps" lat="0.5us" loopback_bw="200Gbps" loopback_lat="0.1us"/>
</platform>
