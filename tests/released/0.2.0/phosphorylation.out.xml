<?xml version="1.0" encoding="UTF-8"?>
<!-- Created by libAntimony version v3.3.0 with libSBML version 5.21.2. --><sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="phosphorylation" id="phosphorylation">
    <notes><p xmlns="http://www.w3.org/1999/xhtml">Written by sbml-wr 0.2.0 from phosphorylation. The reactions were replaced by a translated weakly reversible network, which is a mathematical form of the model and no claim about its chemistry. Any other notes describe the original.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">The rate laws are the original ones, so this is a generalized network, to which the theorems on mass action do not apply.</p>
    </notes>
    <annotation>
      <wr:realization xmlns:wr="urn:sbml-wr" version="1" tool="0.2.0" relation="translated" require="weakly-reversible" objective="dense"/>
    </annotation>
    <listOfCompartments>
      <compartment sboTerm="SBO:0000410" id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" compartment="default_compartment" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ATP" compartment="default_compartment" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="Sp" compartment="default_compartment" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="Vk" value="1" constant="true"/>
      <parameter id="Kk" value="0.1" constant="true"/>
      <parameter id="Vp" value="0.8" constant="true"/>
      <parameter id="Kp" value="0.2" constant="true"/>
      <parameter id="v" value="0.3" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="kinase" reversible="false">
        <listOfReactants>
          <speciesReference species="ATP" stoichiometry="1" constant="true"/>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Sp" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <ci> Vk </ci>
                  <ci> S </ci>
                </apply>
                <apply>
                  <plus/>
                  <ci> Kk </ci>
                  <ci> S </ci>
                </apply>
              </apply>
              <ci> ATP </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="phosphatase" reversible="false">
        <listOfReactants>
          <speciesReference species="Sp" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> Vp </ci>
                <ci> Sp </ci>
              </apply>
              <apply>
                <plus/>
                <ci> Kp </ci>
                <ci> Sp </ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="supply" reversible="false">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ATP" stoichiometry="1" constant="true"/>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <ci> v </ci>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
