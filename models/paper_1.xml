<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
  <model id="First_example_of_Szederkenyi_Hangos_and" name="First example of Szederkényi, Hangos and Tuza (arXiv 1103.4741)">
    <listOfCompartments>
      <compartment id="compartment_1" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="X1" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="0.2" boundaryCondition="false" constant="false"/>
      <species id="X2" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="2" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_R1" value="1.5" constant="true"/>
      <parameter id="k_R2" value="1" constant="true"/>
      <parameter id="k_R3" value="1" constant="true"/>
      <parameter id="k_R4" value="1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="R1" sboTerm="SBO:0000176" reversible="false" fast="false">
        <listOfReactants>
          <speciesReference species="X1" stoichiometry="1" constant="true" sboTerm="SBO:0000010"/>
          <speciesReference species="X2" stoichiometry="2" constant="true" sboTerm="SBO:0000010"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="X1" stoichiometry="1" constant="true" sboTerm="SBO:0000011"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k_R1</ci>
              <ci>X1</ci>
              <apply>
                <power/>
                <ci>X2</ci>
                <cn type="integer">2</cn>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="R2" sboTerm="SBO:0000176" reversible="false" fast="false">
        <listOfReactants>
          <speciesReference species="X1" stoichiometry="2" constant="true" sboTerm="SBO:0000010"/>
          <speciesReference species="X2" stoichiometry="1" constant="true" sboTerm="SBO:0000010"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="X2" stoichiometry="3" constant="true" sboTerm="SBO:0000011"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k_R2</ci>
              <apply>
                <power/>
                <ci>X1</ci>
                <cn type="integer">2</cn>
              </apply>
              <ci>X2</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="R3" sboTerm="SBO:0000176" reversible="false" fast="false">
        <listOfReactants>
          <speciesReference species="X1" stoichiometry="1" constant="true" sboTerm="SBO:0000010"/>
          <speciesReference species="X2" stoichiometry="3" constant="true" sboTerm="SBO:0000010"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="X1" stoichiometry="1" constant="true" sboTerm="SBO:0000011"/>
          <speciesReference species="X2" stoichiometry="1" constant="true" sboTerm="SBO:0000011"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k_R3</ci>
              <ci>X1</ci>
              <apply>
                <power/>
                <ci>X2</ci>
                <cn type="integer">3</cn>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="R4" sboTerm="SBO:0000176" reversible="false" fast="false">
        <listOfReactants>
          <speciesReference species="X1" stoichiometry="1" constant="true" sboTerm="SBO:0000010"/>
          <speciesReference species="X2" stoichiometry="1" constant="true" sboTerm="SBO:0000010"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="X1" stoichiometry="3" constant="true" sboTerm="SBO:0000011"/>
          <speciesReference species="X2" stoichiometry="1" constant="true" sboTerm="SBO:0000011"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k_R4</ci>
              <ci>X1</ci>
              <ci>X2</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
