<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- As job_scripts/simgrid-cluster.xml, but a rank spends 1 microsecond on each message that it sends
     or receives. Computing is free, since SimGrid never charges for the library's own additions. -->
<platform version="4.1">
  <config>
    <prop id="smpi/os" value="0:1e-6:0"/>
    <prop id="smpi/ois" value="0:1e-6:0"/>
    <prop id="smpi/or" value="0:1e-6:0"/>
    <prop id="smpi/host-speed" value="1Gf"/>
    <prop id="smpi/simulate-computation" value="no"/>
  </config>
  <cluster id="cluster" prefix="node-" suffix="" radical="0-4095" speed="1Gf"
           bw="100Gbps" lat="0.5us" loopback_bw="200Gbps" loopback_lat="0.1us"/>
</platform>
