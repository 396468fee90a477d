//go:build !purego

#include "textflag.h"

// func widenVector(dst *float32, src *byte, n int, scale, offset float32)
TEXT ·widenVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS scale+24(FP), Y1
	VBROADCASTSS offset+28(FP), Y2
	XORQ         AX, AX

eight:
	VPMOVZXBD   (SI)(AX*1), Y0
	VCVTDQ2PS   Y0, Y0
	VFMADD213PS Y2, Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         eight
	VZEROUPPER
	RET

// GROUP correlates the window at R8 and R9 with the group of templates at SI, and moves SI past it.
// It leaves the real parts in Y0 and Y1, and the imaginary ones in Y2 and Y3. It uses AX and Y0 to Y13.
#define GROUP \
	VXORPS       Y0, Y0, Y0;      \
	VXORPS       Y1, Y1, Y1;      \
	VXORPS       Y2, Y2, Y2;      \
	VXORPS       Y3, Y3, Y3;      \
	VXORPS       Y4, Y4, Y4;      \
	VXORPS       Y5, Y5, Y5;      \
	VXORPS       Y6, Y6, Y6;      \
	VXORPS       Y7, Y7, Y7;      \
	XORQ         AX, AX;          \
sample:                           \
	VBROADCASTSS (R8)(AX*4), Y8;  \
	VBROADCASTSS (R9)(AX*4), Y9;  \
	VMOVUPS      (SI), Y10;       \
	VMOVUPS      32(SI), Y11;     \
	VMOVUPS      64(SI), Y12;     \
	VMOVUPS      96(SI), Y13;     \
	VFMADD231PS  Y8, Y10, Y0;     \
	VFMADD231PS  Y8, Y11, Y1;     \
	VFMADD231PS  Y9, Y10, Y2;     \
	VFMADD231PS  Y9, Y11, Y3;     \
	VFMADD231PS  Y9, Y12, Y4;     \
	VFMADD231PS  Y9, Y13, Y5;     \
	VFMADD231PS  Y8, Y12, Y6;     \
	VFMADD231PS  Y8, Y13, Y7;     \
	SUBQ         $-128, SI;       \
	INCQ         AX;              \
	CMPQ         AX, $16;         \
	JLT          sample;          \
	VADDPS       Y4, Y0, Y0;      \
	VADDPS       Y5, Y1, Y1;      \
	VSUBPS       Y6, Y2, Y2;      \
	VSUBPS       Y7, Y3, Y3

// GREATEST leaves the greatest float of Y0 first in X0. It uses X1.
#define GREATEST \
	VEXTRACTF128 $1, Y0, X1; \
	VMAXPS       X1, X0, X0; \
	VMOVHLPS     X0, X0, X1; \
	VMAXPS       X1, X0, X0; \
	VMOVSHDUP    X0, X1;     \
	VMAXSS       X1, X0, X0

// func correlateVector(dstRe, dstIm, bank *float32, count int, re, im *float32)
TEXT ·correlateVector(SB), NOSPLIT, $0-48
	MOVQ dstRe+0(FP), DI
	MOVQ dstIm+8(FP), DX
	MOVQ bank+16(FP), SI
	MOVQ count+24(FP), CX
	MOVQ re+32(FP), R8
	MOVQ im+40(FP), R9

group:
	GROUP
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, (DX)
	VMOVUPS Y3, 32(DX)
	ADDQ    $64, DI
	ADDQ    $64, DX
	DECQ    CX
	JNZ     group
	VZEROUPPER
	RET

// func peaksVector(dst, bank *float32, count int, re, im *float32)
TEXT ·peaksVector(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ bank+8(FP), SI
	MOVQ count+16(FP), CX
	MOVQ re+24(FP), R8
	MOVQ im+32(FP), R9

group:
	GROUP
	VMULPS      Y0, Y0, Y0
	VMULPS      Y1, Y1, Y1
	VFMADD231PS Y2, Y2, Y0
	VFMADD231PS Y3, Y3, Y1
	VMAXPS      Y1, Y0, Y0
	GREATEST
	VMOVSS      X0, (DI)
	ADDQ        $4, DI
	DECQ        CX
	JNZ         group
	VZEROUPPER
	RET

// Sizes and places in bytes: of a PhaseTrellis, of one of Branches, and of a circle of phases.
#define ROW 224
#define TONE 672
#define BEST 1344
#define PENALTY 192
#define SHIFT 204
#define BRANCH 208
#define CIRCLE 96

// SLIP lets the survivors that are slip bytes on from BX replace those in Y0 to Y2, where they score more.
#define SLIP(slip, penalty) \
	VMOVUPS   slip(BX), Y3;                   \
	VSUBPS    penalty, Y3, Y3;                \
	VCMPPS    $14, Y0, Y3, Y4;                \
	VMAXPS    Y3, Y0, Y0;                     \
	VBLENDVPS Y4, (ROW+slip)(BX), Y1, Y1;     \
	VBLENDVPS Y4, (2*ROW+slip)(BX), Y2, Y2

// LENGTH sets Y3 to the lengths of the references in Y1 and Y2.
#define LENGTH \
	VMULPS      Y1, Y1, Y3; \
	VFMADD231PS Y2, Y2, Y3; \
	VSQRTPS     Y3, Y3

// KEEP writes eight winners of one part, chosen by Y4, to the row at that place from BX. It leaves them in Y3.
#define KEEP(part, row) \
	VMOVUPS   part(R10)(AX*1), Y3;                    \
	VBLENDVPS Y4, (6*CIRCLE+part)(R10)(AX*1), Y3, Y3; \
	VMOVUPS   Y3, row(BX)(AX*1);                      \
	VMOVUPS   Y3, (row+CIRCLE)(BX)(AX*1)

// AGAIN repeats the start of a row at its end.
#define AGAIN(row) \
	VMOVUPS row(BX), Y3; \
	VMOVUPS Y3, (row+2*CIRCLE)(BX)

// func phaseStepVector(t *PhaseTrellis, dst *Column, b *Branches, re, im *float32, gain, jump float32)
// The frame holds the four branches' scores and references.
TEXT ·phaseStepVector(SB), 0, $1152-48
	MOVQ         t+0(FP), DI
	MOVQ         b+16(FP), SI
	MOVQ         re+24(FP), R8
	MOVQ         im+32(FP), R9
	VBROADCASTSS gain+40(FP), Y14
	VBROADCASTSS jump+44(FP), Y13
	VBROADCASTSS BEST(DI), Y12
	VBROADCASTSS (BEST+4)(DI), Y0
	VMAXPS       Y0, Y12, Y12
	MOVQ         SP, R10
	XORQ         CX, CX

branch:
	MOVQ         CX, AX
	SHRQ         $1, AX
	VBROADCASTSS BEST(DI)(AX*4), Y11
	VSUBPS       Y13, Y11, Y11
	IMUL3Q       $TONE, AX, BX
	MOVLQSX      SHIFT(SI), AX
	LEAQ         (BX)(AX*4), BX
	ADDQ         DI, BX
	VBROADCASTSS PENALTY(SI), Y8
	VBROADCASTSS (PENALTY+4)(SI), Y9
	VBROADCASTSS (PENALTY+8)(SI), Y10
	XORQ         AX, AX

phases:
	VMOVAPS      Y11, Y0
	VXORPS       Y1, Y1, Y1
	VXORPS       Y2, Y2, Y2
	SLIP(0, Y8)
	SLIP(4, Y9)
	SLIP(8, Y10)
	LENGTH
	VADDPS       Y12, Y3, Y3
	VSUBPS       Y3, Y0, Y0
	VFMADD231PS  (R8)(AX*1), Y14, Y1
	VFMADD231PS  (R9)(AX*1), Y14, Y2
	LENGTH
	VADDPS       Y3, Y0, Y0
	VMULPS       (SI)(AX*1), Y1, Y3
	VFNMADD231PS CIRCLE(SI)(AX*1), Y2, Y3
	VMULPS       CIRCLE(SI)(AX*1), Y1, Y4
	VFMADD231PS  (SI)(AX*1), Y2, Y4
	VMOVUPS      Y0, (R10)(AX*1)
	VMOVUPS      Y3, CIRCLE(R10)(AX*1)
	VMOVUPS      Y4, (2*CIRCLE)(R10)(AX*1)
	ADDQ         $32, BX
	ADDQ         $32, AX
	CMPQ         AX, $CIRCLE
	JLT          phases

	ADDQ $CIRCLE, R8
	ADDQ $CIRCLE, R9
	ADDQ $(3*CIRCLE), R10
	ADDQ $BRANCH, SI
	INCQ CX
	CMPQ CX, $4
	JLT  branch

	MOVQ   dst+8(FP), DX
	MOVQ   SP, R10
	MOVQ   DI, BX
	VXORPS Y5, Y5, Y5
	XORQ   CX, CX

tone:
	VMOVUPS (R10), Y0
	XORQ    AX, AX

winners:
	VMOVUPS (6*CIRCLE)(R10)(AX*1), Y1
	VSUBPS  (R10)(AX*1), Y1, Y1
	VMOVUPS Y1, (2*CIRCLE)(DX)(AX*1)
	VCMPPS  $14, Y5, Y1, Y4
	KEEP(0, 0)
	VMOVUPS Y3, (DX)(AX*1)
	VMAXPS  Y3, Y0, Y0
	KEEP(CIRCLE, ROW)
	KEEP((2*CIRCLE), (2*ROW))
	ADDQ    $32, AX
	CMPQ    AX, $CIRCLE
	JLT     winners

	AGAIN(0)
	AGAIN(ROW)
	AGAIN((2*ROW))
	GREATEST
	VMOVSS X0, BEST(DI)(CX*4)
	ADDQ   $CIRCLE, DX
	ADDQ   $(3*CIRCLE), R10
	ADDQ   $TONE, BX
	INCQ   CX
	CMPQ   CX, $2
	JLT    tone
	VZEROUPPER
	RET
