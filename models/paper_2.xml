<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
  <model id="Second_example_of_Szederkenyi_Hangos_and" name="Second example of Szederkényi, Hangos and Tuza (arXiv 1103.4741)">
    <listOfCompartments>
      <compartment id="compartment_1" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x1" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="1" boundaryCondition="false" constant="false"/>
      <species id="x2" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="1" boundaryCondition="false" constant="false"/>
      <species id="x3" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="1" boundaryCondition="false" constant="false"/>
      <species id="x4" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="1" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfRules>
      <rateRule variable="x1">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <power/>
              <ci>x3</ci>
              <cn type="integer">2</cn>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci>x1</ci>
                <ci>x2</ci>
              </apply>
            </apply>
            <apply>
              <times/>
              <ci>x3</ci>
              <ci>x4</ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <cn type="integer">2</cn>
                <ci>x1</ci>
                <apply>
                  <power/>
                  <ci>x2</ci>
                  <cn type="integer">2</cn>
                </apply>
                <ci>x3</ci>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="x2">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <power/>
              <ci>x3</ci>
              <cn type="integer">2</cn>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci>x1</ci>
                <ci>x2</ci>
              </apply>
            </apply>
            <apply>
              <times/>
              <cn type="integer">2</cn>
              <ci>x3</ci>
              <ci>x4</ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <cn type="integer">4</cn>
                <ci>x1</ci>
                <apply>
                  <power/>
                  <ci>x2</ci>
                  <cn type="integer">2</cn>
                </apply>
                <ci>x3</ci>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="x3">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <cn type="integer">-2</cn>
              <apply>
                <power/>
                <ci>x3</ci>
                <cn type="integer">2</cn>
              </apply>
            </apply>
            <apply>
              <times/>
              <ci>x1</ci>
              <ci>x2</ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci>x1</ci>
                <apply>
                  <power/>
                  <ci>x2</ci>
                  <cn type="integer">2</cn>
                </apply>
                <ci>x3</ci>
              </apply>
            </apply>
            <apply>
              <times/>
              <cn type="integer">2</cn>
              <apply>
                <power/>
                <ci>x4</ci>
                <cn type="integer">3</cn>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="x4">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <times/>
              <ci>x1</ci>
              <ci>x2</ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <ci>x3</ci>
                <ci>x4</ci>
              </apply>
            </apply>
            <apply>
              <times/>
              <cn type="integer">4</cn>
              <ci>x1</ci>
              <apply>
                <power/>
                <ci>x2</ci>
                <cn type="integer">2</cn>
              </apply>
              <ci>x3</ci>
            </apply>
            <apply>
              <minus/>
              <apply>
                <times/>
                <cn type="integer">3</cn>
                <apply>
                  <power/>
                  <ci>x4</ci>
                  <cn type="integer">3</cn>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
