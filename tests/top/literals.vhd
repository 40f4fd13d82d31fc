-- Textbook LZW that never uses an entry: each byte is its own code, in a word of 12 bits.
library ieee;
use ieee.std_logic_1164.all;

entity literals is
    port (
        clk, rst : in std_logic;
        s_data : in std_logic_vector(7 downto 0);
        s_valid, s_last, m_ready : in std_logic;
        m_data : out std_logic_vector(11 downto 0);
        m_valid, m_last, s_ready : out std_logic
    );
end entity;

architecture rtl of literals is
begin
    m_data <= "0000" & s_data;
    m_valid <= s_valid;
    m_last <= s_last;
    s_ready <= m_ready;
end architecture;
