"""The shapes that players learn first. Each has a fret for each string, or x for a silent one."""

GUITAR_OPEN = """
    C x32010      D xx0232      E 022100      F 133211      G 320003      A x02220
    Dm xx0231     Em 022000     Am x02210
    C7 x32310     D7 xx0212     E7 020100     G7 320001     A7 x02020     B7 x21202
    Cmaj7 x32000  Dmaj7 xx0222  Emaj7 021100  Fmaj7 xx3210  Gmaj7 320002  Amaj7 x02120
    Dm7 xx0211    Em7 020000    Am7 x02010    Bm7 x20202
    C6 x32210     D6 xx0202     E6 022120     G6 320000     A6 x02222
    Dm6 xx0201    Em6 022020    Am6 x02212
    Csus2 x30013  Dsus2 xx0230  Fsus2 xx3011  Gsus2 300033  Asus2 x02200
    Csus4 x33011  Dsus4 xx0233  Esus4 022200  Gsus4 3x0013  Asus4 x02230
    D7sus4 xx0213 E7sus4 020200 G7sus4 3x0011 A7sus4 x02030
    Cadd9 x32030  Dadd9 x54230  Eadd9 022102  Fadd9 xx3213  Gadd9 320203  Aadd9 x02420
    E9 020102     G9 3x0201     A9 x02423     Em9 020002    Am9 x02413
    Dm(maj7) xx0221             D5 xx023x
    C/E 032010    C/G 332010    C/B x22010    D/F# 2x0232   D/A x00232    D/C x30232
    E/B x22100    F/A x03211    F/C x33211    G/B x20003    G/D xx0003    G/F 1x0003
    G/F# 2x0003   A/C# x42220   A/E 002220    A/G 3x2220
    Dm/F xx3231   Dm/A x00231   Em/G 322000   Em/B x22000   Em/D xx0000
    Am/C x32210   Am/E 002210   Am/G 302210   Am/F# 2x2210
    D7/F# 2x0212  Am7/G 302010  Fmaj7/C x33210   Cmaj7/E 032000   G7/B x20001
    Bm/D xx0432   F#m/A x04222  A7/C# x42223
"""

#: By what follows the colon of a Harte label. Each slides along the neck.
GUITAR_MOVABLE = {
    "maj": "022100 x02220",
    "min": "022000 x02210",
    "7": "020100 x02020",
    "maj7": "0x110x x02120",
    "min7": "020000 x02010",
    "maj6": "1x021x x2110x xx0202",
    "min6": "1x011x x1x021 xx0201",
    "dim": "x0121x xx0131",
    "dim7": "1x010x x1202x xx0101",
    "hdim7": "1x110x x0101x xx0111",
    "aug": "x2100x xx2110",
    "sus2": "x02200 xx0230",
    "sus4": "022200 x02230",
    "minmaj7": "021000 x02110",
    "9": "020102 x1011x",
    "maj9": "x1021x xx1031",
    "min9": "020002 x2022x",
    "5": "022xxx x022xx",
    "sus4(b7)": "020200 x02030",
    "maj(9)": "xx2102",
    "1": "0x2xxx x0x2xx",
    "13": "0x012x x0x022",
    "min11": "2x220x x00010",
    "7(b9)": "x1010x xx1020",
    "7(#9)": "x1012x",
    "aug(b7)": "0x011x x0x021",
    "maj6(9)": "x1001x",
    "maj7(#11)": "1x220x",
    "sus4(b7,9)": "2x210x x0000x",
    "maj/2": "2x210x x0000x",
    "maj/3": "2x023x x2000x xx2010",
    "maj/5": "002220 x22100",
    "min/b3": "3x200x x2110x xx2120",
    "min/5": "002210 x22000",
    "7/3": "2x021x xx1202",
    "7/b7": "xx0100",
}

UKULELE_OPEN = """
    C 0003   Db 1114   D 2220   Eb 0331   E 4442   F 2010
    F# 3121  G 0232    Ab 5343  A 2100    Bb 3211  B 4322
    Cm 0333  C#m 1104  Dm 2210  Ebm 3321  Em 0432  Fm 1013
    F#m 2120 Gm 0231   G#m 4342 Am 2000   Bbm 3111 Bm 4222
    C7 0001  Db7 1112  D7 2223  Eb7 3334  E7 1202  F7 2313
    F#7 3424 G7 0212   Ab7 1323 A7 0100   Bb7 1211 B7 2322
    Cmaj7 0002  Dmaj7 2224  Emaj7 1302  Fmaj7 2413  Gmaj7 0222  Amaj7 1100  Bbmaj7 3210
    Cm7 3333    Dm7 2213    Em7 0202    Fm7 1313    Gm7 0211    Am7 0000    Bm7 2222
    C#dim 0104  Edim 0401   F#dim 2020  Gdim 0131   Bbdim 3101  Bdim 4212
"""
