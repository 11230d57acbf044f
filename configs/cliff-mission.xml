<?xml version="1.0" encoding="UTF-8"?>
<Mission xmlns="http://ProjectMalmo.microsoft.com">
  <About>
    <Summary>Walk round a bay of lava to the emerald block.</Summary>
  </About>

  <ServerSection>
    <ServerHandlers>
      <FlatWorldGenerator generatorString="3;7,9*1;1;"/>
      <DrawingDecorator>
        <!-- A walled yard, 8 blocks by 4, on ground whose top is at y = 9. -->
        <DrawCuboid type="stone" x1="-1" y1="10" z1="-1" x2="8" y2="11" z2="4"/>
        <DrawCuboid type="air" x1="0" y1="10" z1="0" x2="7" y2="11" z2="3"/>
        <DrawCuboid type="obsidian" x1="0" y1="9" z1="0" x2="7" y2="9" z2="3"/>
        <!-- Lava along the south side, with a bay that reaches one row further. -->
        <DrawLine type="lava" x1="1" y1="9" z1="3" x2="6" y2="9" z2="3"/>
        <DrawLine type="lava" x1="3" y1="9" z1="2" x2="4" y2="9" z2="2"/>
        <DrawBlock type="emerald_block" x="7" y="9" z="3"/>
      </DrawingDecorator>
      <ServerQuitFromTimeUp timeLimitMs="5000"/>
      <ServerQuitWhenAnyAgentFinishes/>
    </ServerHandlers>
  </ServerSection>

  <AgentSection mode="Survival">
    <Name>Walker</Name>
    <AgentStart>
      <Placement x="0.5" y="10" z="3.5"/>
    </AgentStart>
    <AgentHandlers>
      <RewardForTouchingBlockType>
        <Block type="lava" reward="-100" behaviour="onceOnly"/>
        <Block type="emerald_block" reward="100" behaviour="onceOnly"/>
      </RewardForTouchingBlockType>
      <RewardForSendingCommand reward="-1"/>
      <DiscreteMovementCommands>
        <ModifierList type="allow-list">
          <command>movenorth</command>
          <command>moveeast</command>
          <command>movesouth</command>
          <command>movewest</command>
        </ModifierList>
      </DiscreteMovementCommands>
      <AgentQuitFromTouchingBlockType>
        <Block type="lava"/>
        <Block type="emerald_block"/>
      </AgentQuitFromTouchingBlockType>
    </AgentHandlers>
  </AgentSection>
</Mission>
