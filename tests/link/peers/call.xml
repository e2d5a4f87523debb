<?xml version="1.0" encoding="UTF-8"?>
<!-- The provider's side of one dialog. SIPp fails on any message that is not expected here. -->
<scenario name="text to 911">
  <send retrans="500">
    <![CDATA[
      INVITE urn:service:sos SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      From: <sip:provider@carrier.example>;tag=sipp[call_number]
      To: <sip:911@carrier.example>
      Call-ID: [call_id]
      CSeq: 20 INVITE
      Max-Forwards: 70
      Contact: <sip:provider@[local_ip]:[local_port];transport=[transport]>
      P-Asserted-Identity: <sip:[caller]@carrier.example;user=phone>
      Geolocation: <cid:sector@carrier.example>
      Content-Type: multipart/mixed; boundary="next part"
      Content-Length: [len]

      --next part
      Content-Type: application/pidf+xml
      Content-ID: <sector@carrier.example>

      <?xml version="1.0" encoding="UTF-8"?>
      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="pres:handset@carrier.example">
        <device xmlns="urn:ietf:params:xml:ns:pidf:data-model" id="handset">
          <geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10">
            <location-info>
              <Circle xmlns="http://www.opengis.net/pidflo/1.0" srsName="urn:ogc:def:crs:EPSG::4326">
                <pos xmlns="http://www.opengis.net/gml">38.5767 -121.4934</pos>
                <radius uom="urn:ogc:def:uom:EPSG::9001">850</radius>
              </Circle>
            </location-info>
            <usage-rules/>
          </geopriv>
        </device>
      </presence>
      --next part
      Content-Type: application/sdp

      v=0
      o=provider 7 7 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=message [relay_port] [relay_protocol] *
      a=setup:active
      a=path:[relay_path]
      a=accept-types:text/plain message/cpim

      --next part--
    ]]>
  </send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg search_in="body" regexp="msrps?://[!-~]+" check_it="true" assign_to="path"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      [routes]
      [last_From:]
      [last_To:]
      Call-ID: [call_id]
      CSeq: 20 ACK
      Max-Forwards: 70
      Content-Length: 0
    ]]>
  </send>

  <label id="connected"/>
  <nop>
    <action><log message="NOTE path [$path]"/></action>
  </nop>
  <recv request="BYE" optional="true" next="ending">
    <action>
      <ereg search_in="hdr" header="Via:" regexp="SIP/2.0/[^;]+" check_it="true" assign_to="hop"/>
      <log message="NOTE bye [$hop]"/>
    </action>
  </recv>

  <!-- A gateway that has restarted asks for the call to move to a new connection. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="body" regexp="msrps?://[!-~]+" check_it="true" assign_to="path"/>
    </action>
  </recv>
  <send retrans="500">
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:provider@[local_ip]:[local_port];transport=[transport]>
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=provider 7 7 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=message [relay_port] [relay_protocol] *
      a=setup:active
      a=path:[relay_path]
      a=accept-types:text/plain message/cpim
    ]]>
  </send>
  <recv request="ACK" next="connected"/>

  <label id="ending"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
</scenario>
