//go:build !purego

#include "textflag.h"

// The assembler has no names for these. All work on four floats: Vd = Vn op Vm.
#define FADD(m, n, d) WORD $(0x4e20d400 | (m)<<16 | (n)<<5 | (d))
#define FSUB(m, n, d) WORD $(0x4ea0d400 | (m)<<16 | (n)<<5 | (d))
#define FMUL(m, n, d) WORD $(0x6e20dc00 | (m)<<16 | (n)<<5 | (d))
#define FMAX(m, n, d) WORD $(0x4e20f400 | (m)<<16 | (n)<<5 | (d))
#define FCMGT(m, n, d) WORD $(0x6ea0e400 | (m)<<16 | (n)<<5 | (d))
#define FSQRT(n, d) WORD $(0x6ea1f800 | (n)<<5 | (d))
#define UCVTF(n, d) WORD $(0x6e21d800 | (n)<<5 | (d))
#define FMAXV(n, d) WORD $(0x6e30f800 | (n)<<5 | (d))

#define CLEAR(v) VEOR v.B16, v.B16, v.B16

// func widenVector(dst *float32, src *byte, n int, scale, offset float32)
TEXT ·widenVector(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS scale+24(FP), F4
	FMOVS offset+28(FP), F5
	VDUP  V4.S[0], V4.S4
	VDUP  V5.S[0], V5.S4

eight:
	VLD1.P 8(R1), [V2.B8]
	VUXTL  V2.B8, V2.H8
	VUXTL  V2.H4, V0.S4
	VUXTL2 V2.H8, V1.S4
	UCVTF(0, 0)
	UCVTF(1, 1)
	FMUL(4, 0, 0)
	FMUL(4, 1, 1)
	FADD(5, 0, 0)
	FADD(5, 1, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BGT    eight
	RET

// GROUP correlates the window at R4 and R5 with the group of templates at R2, and moves R2 past it.
// It leaves the real parts in V0 to V3, and the imaginary ones in V4 to V7. It uses R6 to R8 and V16 to V25.
#define GROUP \
	CLEAR(V0);                                         \
	CLEAR(V1);                                         \
	CLEAR(V2);                                         \
	CLEAR(V3);                                         \
	CLEAR(V4);                                         \
	CLEAR(V5);                                         \
	CLEAR(V6);                                         \
	CLEAR(V7);                                         \
	MOVD    R4, R6;                                    \
	MOVD    R5, R7;                                    \
	MOVD    $16, R8;                                   \
sample:                                                \
	VLD1R.P 4(R6), [V24.S4];                           \
	VLD1R.P 4(R7), [V25.S4];                           \
	VLD1.P  64(R2), [V16.S4, V17.S4, V18.S4, V19.S4];  \
	VLD1.P  64(R2), [V20.S4, V21.S4, V22.S4, V23.S4];  \
	VFMLA   V24.S4, V16.S4, V0.S4;                     \
	VFMLA   V24.S4, V17.S4, V1.S4;                     \
	VFMLA   V24.S4, V18.S4, V2.S4;                     \
	VFMLA   V24.S4, V19.S4, V3.S4;                     \
	VFMLA   V25.S4, V16.S4, V4.S4;                     \
	VFMLA   V25.S4, V17.S4, V5.S4;                     \
	VFMLA   V25.S4, V18.S4, V6.S4;                     \
	VFMLA   V25.S4, V19.S4, V7.S4;                     \
	VFMLA   V25.S4, V20.S4, V0.S4;                     \
	VFMLA   V25.S4, V21.S4, V1.S4;                     \
	VFMLA   V25.S4, V22.S4, V2.S4;                     \
	VFMLA   V25.S4, V23.S4, V3.S4;                     \
	VFMLS   V24.S4, V20.S4, V4.S4;                     \
	VFMLS   V24.S4, V21.S4, V5.S4;                     \
	VFMLS   V24.S4, V22.S4, V6.S4;                     \
	VFMLS   V24.S4, V23.S4, V7.S4;                     \
	SUBS    $1, R8;                                    \
	BNE     sample

// func correlateVector(dstRe, dstIm, bank *float32, count int, re, im *float32)
TEXT ·correlateVector(SB), NOSPLIT, $0-48
	MOVD dstRe+0(FP), R0
	MOVD dstIm+8(FP), R1
	MOVD bank+16(FP), R2
	MOVD count+24(FP), R3
	MOVD re+32(FP), R4
	MOVD im+40(FP), R5

group:
	GROUP
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R1)
	SUBS   $1, R3
	BNE    group
	RET

// func peaksVector(dst, bank *float32, count int, re, im *float32)
TEXT ·peaksVector(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD bank+8(FP), R2
	MOVD count+16(FP), R3
	MOVD re+24(FP), R4
	MOVD im+32(FP), R5

group:
	GROUP
	FMUL(0, 0, 0)
	FMUL(1, 1, 1)
	FMUL(2, 2, 2)
	FMUL(3, 3, 3)
	VFMLA   V4.S4, V4.S4, V0.S4
	VFMLA   V5.S4, V5.S4, V1.S4
	VFMLA   V6.S4, V6.S4, V2.S4
	VFMLA   V7.S4, V7.S4, V3.S4
	FMAX(1, 0, 0)
	FMAX(3, 2, 2)
	FMAX(2, 0, 0)
	FMAXV(0, 0)
	FMOVS.P F0, 4(R0)
	SUBS    $1, R3
	BNE     group
	RET

// Sizes and places in bytes: of a PhaseTrellis, of one of Branches, and of a circle of phases.
#define ROW 224
#define TONE 672
#define BEST 1344
#define PENALTY 192
#define BRANCH 208
#define CIRCLE 96

// SLIP lets the survivors that are slip bytes on from R6 replace those in V0 to V2, where they score more.
#define SLIP(slip, penalty) \
	ADD   $slip, R6, R7;          \
	FMOVQ (R7), F3;               \
	FMOVQ ROW(R7), F5;            \
	FMOVQ (2*ROW)(R7), F6;        \
	FSUB(penalty, 3, 3);          \
	FCMGT(0, 3, 4);               \
	FMAX(3, 0, 0);                \
	VBIT  V4.B16, V5.B16, V1.B16; \
	VBIT  V4.B16, V6.B16, V2.B16

// LENGTH sets V3 to the lengths of the references in V1 and V2.
#define LENGTH \
	FMUL(1, 1, 3);             \
	VFMLA V2.S4, V2.S4, V3.S4; \
	FSQRT(3, 3)

// KEEP writes four winners of one part, chosen by V4, to the row at that place from R6. It leaves them in V3.
#define KEEP(part, row) \
	FMOVQ part(R10), F3;            \
	FMOVQ (6*CIRCLE+part)(R10), F5; \
	VBIT  V4.B16, V5.B16, V3.B16;   \
	FMOVQ F3, row(R6);              \
	FMOVQ F3, (row+CIRCLE)(R6)

// AGAIN repeats the start of a row at its end. R6 has gone once round the circle.
#define AGAIN(row) \
	FMOVQ row(R6), F3;           \
	FMOVQ (row+16)(R6), F5;      \
	FMOVQ F3, (row+CIRCLE)(R6);  \
	FMOVQ F5, (row+CIRCLE+16)(R6)

// func phaseStepVector(t *PhaseTrellis, dst *Column, b *Branches, re, im *float32, gain, jump float32)
// The frame holds the four branches' scores and references.
TEXT ·phaseStepVector(SB), 0, $1168-48
	MOVD  t+0(FP), R0
	MOVD  dst+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  re+24(FP), R3
	MOVD  im+32(FP), R4
	FMOVS gain+40(FP), F16
	VDUP  V16.S[0], V16.S4
	FMOVS jump+44(FP), F17
	ADD   $BEST, R0, R11
	FLDPS (R11), (F0, F1)
	FMAXS F0, F1, F18
	VDUP  V18.S[0], V18.S4
	ADD   $16, RSP, R10
	MOVD  $0, R5

branch:
	LSR   $1, R5, R7
	FMOVS (R11)(R7<<2), F19
	FSUBS F17, F19
	VDUP  V19.S[0], V19.S4
	MOVD  $TONE, R6
	MADD  R7, R0, R6, R6
	FMOVQ PENALTY(R2), F23
	VDUP  V23.S[0], V20.S4
	VDUP  V23.S[1], V21.S4
	VDUP  V23.S[2], V22.S4
	VMOV  V23.S[3], R7
	ADD   R7<<2, R6
	MOVD  $6, R8

phases:
	VMOV    V19.B16, V0.B16
	CLEAR(V1)
	CLEAR(V2)
	SLIP(0, 20)
	SLIP(4, 21)
	SLIP(8, 22)
	LENGTH
	FADD(18, 3, 3)
	FSUB(3, 0, 0)
	FMOVQ.P 16(R3), F5
	FMOVQ.P 16(R4), F6
	VFMLA   V16.S4, V5.S4, V1.S4
	VFMLA   V16.S4, V6.S4, V2.S4
	LENGTH
	FADD(3, 0, 0)
	FMOVQ   CIRCLE(R2), F6
	FMOVQ.P 16(R2), F5
	FMUL(5, 1, 3)
	VFMLS   V6.S4, V2.S4, V3.S4
	FMUL(6, 1, 4)
	VFMLA   V5.S4, V2.S4, V4.S4
	FMOVQ   F3, CIRCLE(R10)
	FMOVQ   F4, (2*CIRCLE)(R10)
	FMOVQ.P F0, 16(R10)
	ADD     $16, R6
	SUBS    $1, R8
	BNE     phases

	ADD $(2*CIRCLE), R10
	ADD $(BRANCH-CIRCLE), R2
	ADD $1, R5
	CMP $4, R5
	BLT branch

	ADD  $16, RSP, R10
	MOVD R0, R6
	MOVD $2, R5

tone:
	FMOVQ (R10), F0
	MOVD  $6, R8

winners:
	FMOVQ   (R10), F2
	FMOVQ   (6*CIRCLE)(R10), F1
	FCMGT(2, 1, 4)
	FSUB(2, 1, 1)
	FMOVQ   F1, (2*CIRCLE)(R1)
	KEEP(0, 0)
	FMOVQ.P F3, 16(R1)
	FMAX(3, 0, 0)
	KEEP(CIRCLE, ROW)
	KEEP((2*CIRCLE), (2*ROW))
	ADD     $16, R10
	ADD     $16, R6
	SUBS    $1, R8
	BNE     winners

	AGAIN(0)
	AGAIN(ROW)
	AGAIN((2*ROW))
	FMAXV(0, 0)
	FMOVS.P F0, 4(R11)
	ADD     $(2*CIRCLE), R10
	ADD     $(TONE-CIRCLE), R6
	SUBS    $1, R5
	BNE     tone
	RET
