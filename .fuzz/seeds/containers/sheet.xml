<row r="1"><c r="A1"><v>0</v></c><c r="B1" t="inlineStr"><is><t>1,5</t></is></c><c r="C1" s="2"><v>1.25</v></c></row>
<row r="2"><c r="A2"><f>1</f><v>1.125</v></c><c r="C2" s="2"><v>46083.5</v></c></row><row r="3"><c r="C3" s="1"><v>0.5</v></c></row>
<mergeCells><mergeCell ref="A2:B3"/></mergeCells>
