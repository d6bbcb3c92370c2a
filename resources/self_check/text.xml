<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Simulated"><Table>
<Row><Cell><Data ss:Type="String">age</Data></Cell><Cell><Data ss:Type="String">migrants</Data></Cell><Cell><Data ss:Type="String">population</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">0-4</Data></Cell><Cell><Data ss:Type="String">240</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">5-9</Data></Cell><Cell><Data ss:Type="String">167</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">10-14</Data></Cell><Cell><Data ss:Type="String">158</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">15-19</Data></Cell><Cell><Data ss:Type="String">269</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">20-24</Data></Cell><Cell><Data ss:Type="String">477</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">25-29</Data></Cell><Cell><Data ss:Type="String">550</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">30-34</Data></Cell><Cell><Data ss:Type="String">371</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">35-39</Data></Cell><Cell><Data ss:Type="String">158</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">40-44</Data></Cell><Cell><Data ss:Type="String">65</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">45-49</Data></Cell><Cell><Data ss:Type="String">44</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">50-54</Data></Cell><Cell><Data ss:Type="String">41</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">55-59</Data></Cell><Cell><Data ss:Type="String">41</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">60-64</Data></Cell><Cell><Data ss:Type="String">40</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">65-69</Data></Cell><Cell><Data ss:Type="String">40</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">70-74</Data></Cell><Cell><Data ss:Type="String">40</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">75-79</Data></Cell><Cell><Data ss:Type="String">40</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">80-84</Data></Cell><Cell><Data ss:Type="String">40</Data></Cell><Cell><Data ss:Type="String">10000</Data></Cell></Row>
</Table></Worksheet></Workbook>
